import { join } from 'node:path';
import type { Action } from '../../src/routing/action.js';
import { entryOf } from '../../src/support/memo.js';
import { areaOfPath, pathFrom } from '../app/files.js';
import { descendantsOf, ts, type TS } from './compiler.js';
import type { CheckContext } from './context.js';
import { placeOf, type Place } from './findings.js';

/** What an action's form parameter accepts. */
export interface Binding {
  model: TS.Type;
  fields: string[];
}

/** Finds the source of the running app's actions. */
export class Controllers {
  private readonly classes = new Map<string | undefined, TS.ClassDeclaration[]>();
  private readonly actions = new Map<TS.Node | undefined, Action[]>();
  private readonly callees = new Map<TS.CallExpression, TS.Declaration | undefined>();
  private readonly calls = new Map<Action, TS.CallExpression[]>();
  private readonly bindings = new Map<Action, Binding | undefined>();

  constructor(
    private readonly context: CheckContext,
    actions: readonly Action[],
  ) {
    for (const type of context.sources.flatMap(({ statements }) => statements.filter(ts.isClassDeclaration)))
      entryOf(this.classes, type.name?.text, () => []).push(type);
    for (const action of actions) {
      const type = this.classNamed(action.controller.name, action.area?.name);
      if (type) entryOf(this.actions, type, () => []).push(action);
    }
  }

  actionsOf(controller: TS.Node | undefined): Action[] {
    return this.actions.get(controller) ?? [];
  }

  /** A name that two classes share is settled by the area's folder, or not at all. */
  classNamed(name: string, area?: string): TS.ClassDeclaration | undefined {
    const named = this.classes.get(name) ?? [];
    if (named.length < 2) return named[0];
    const inArea = named.filter(
      (each) => areaOfPath(pathFrom(this.context.root, each.getSourceFile().fileName)) === area,
    );
    return inArea.length === 1 ? inArea[0] : undefined;
  }

  methodOf({ controller, name, area }: Action): TS.MethodDeclaration | undefined {
    const owner = this.classNamed(controller.name, area?.name);
    const method = owner && this.context.types.of(owner).getProperty(name)?.valueDeclaration;
    return method && ts.isMethodDeclaration(method) ? method : undefined;
  }

  placeOf(action: Action): Place {
    const name = this.methodOf(action)?.name;
    return name
      ? placeOf(name)
      : { file: join(this.context.root, 'src', 'app.module.ts'), line: 1, column: 1 };
  }

  /** Undefined when it has no form, or its list of fields is not a constant. */
  bindingOf(action: Action): Binding | undefined {
    return entryOf(this.bindings, action, () => this.readBinding(action));
  }

  private readBinding(action: Action): Binding | undefined {
    const { types } = this.context;
    for (const parameter of this.methodOf(action)?.parameters ?? []) {
      const model = types.boundBy(types.of(parameter));
      const call = (ts.getDecorators(parameter) ?? [])
        .map(({ expression }) => expression)
        .filter(ts.isCallExpression)
        .find((each) => /^From(Edit)?Form$/.test(this.purlinName(each) ?? ''));
      if (!model || !call) continue;
      if (!call.arguments[1]) return { model, fields: [] };
      const fields = types.textsOf(types.itemOf(types.of(call.arguments[1])));
      return fields.length > 0 ? { model, fields } : undefined;
    }
    return undefined;
  }

  /** The calls in an action, and in the app's functions and the controller's methods that it calls. */
  callsIn(action: Action): TS.CallExpression[] {
    return entryOf(this.calls, action, () => this.findCalls(action));
  }

  private findCalls(action: Action): TS.CallExpression[] {
    const bodies = new Set<TS.Node>([this.methodOf(action) ?? []].flat());
    const calls: TS.CallExpression[] = [];
    for (const body of bodies) {
      for (const call of descendantsOf(body, ts.isCallExpression)) {
        calls.push(call);
        const callee = this.calleeOf(call);
        if (callee && this.context.sources.includes(callee.getSourceFile())) bodies.add(callee);
      }
    }
    return calls;
  }

  /** The name of the function that is called, if that is not one of the app's. */
  purlinName(call: TS.CallExpression): string | undefined {
    const callee = this.calleeOf(call);
    const isPurlins =
      callee &&
      ts.isFunctionDeclaration(callee) &&
      callee.getSourceFile().fileName.startsWith(this.context.purlinFolder);
    return isPurlins ? callee.name?.text : undefined;
  }

  private calleeOf(call: TS.CallExpression): TS.Declaration | undefined {
    return entryOf(this.callees, call, () => {
      const { checker } = this.context.types;
      const symbol = checker.getSymbolAtLocation(call.expression);
      return (symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol)
        ?.valueDeclaration;
    });
  }
}
