import { Node, Scope, type ClassDeclaration, type PropertyDeclaration, type Type } from 'ts-morph';
import type { FieldDescription } from './description.js';
import { constantOf, decoratorName, decoratorOrigin } from './syntax.js';

const KEY_MARKS = ['Key', 'PrimaryColumn', 'PrimaryGeneratedColumn'];

/** A public data property of a class, its own or inherited. */
export interface Property {
  name: string;
  /** The one nearest to the class. */
  declaration: PropertyDeclaration;
  /** That one, then those that it overrides. */
  declarations: PropertyDeclaration[];
  /** As the class sees it, with a base class's type parameters filled in. */
  type: Type;
  decorators: FieldDescription['decorators'];
}

/** Inherited ones first. */
export function propertiesOf(model: ClassDeclaration): Property[] {
  const lineage = lineageOf(model);
  const order = lineage.flatMap((type) => type.getInstanceProperties().map((property) => property.getName()));
  return model
    .getType()
    .getProperties()
    .flatMap((symbol): Property[] => {
      const name = symbol.getName();
      const declaration = symbol.getValueDeclaration();
      if (!Node.isPropertyDeclaration(declaration) || name.startsWith('#')) return [];
      const type = symbol.getTypeAtLocation(model);
      if (declaration.getScope() !== Scope.Public || type.getCallSignatures().length > 0) return [];
      const overridden = lineage
        .flatMap((base) => base.getProperties().filter((each) => each.getName() === name && !each.isStatic()))
        .reverse();
      const declarations = [...new Set([declaration, ...overridden])];
      const decorators = declarations
        .flatMap((each) => each.getDecorators())
        .map((each) => ({
          name: decoratorName(each),
          args: each.getArguments().map(constantOf),
          from: decoratorOrigin(each),
          code: each.getText(),
        }));
      return [{ name, declaration, declarations, type, decorators }];
    })
    .sort((a, b) => order.indexOf(a.name) - order.indexOf(b.name));
}

/** Those with `@Key()`; else `id`; else the one named after the model, as `productId`. */
export function keysOf(model: ClassDeclaration, properties = propertiesOf(model)): Property[] {
  const marked = properties.filter((property) => KEY_MARKS.some((mark) => argumentsOf(property, mark)));
  if (marked.length > 0) return marked;
  for (const name of ['id', `${model.getName()}Id`]) {
    const key =
      properties.find((property) => property.name === name) ??
      properties.find((property) => property.name.toLowerCase() === name.toLowerCase());
    if (key) return [key];
  }
  return [];
}

/** The arguments of one of a property's decorators; undefined when it does not have it. */
export function argumentsOf(
  { decorators }: Pick<Property, 'decorators'>,
  decorator: string,
): Property['decorators'][number]['args'] | undefined {
  return decorators.find(({ name }) => name === decorator)?.args;
}

/** A class and its base classes, the most basic first. */
export function lineageOf(model: ClassDeclaration): ClassDeclaration[] {
  const base = model.getBaseClass();
  return base ? [...lineageOf(base), model] : [model];
}
