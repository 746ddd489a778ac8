import type { Node } from 'ts-morph';
import type { FieldDescription, ModelDescription } from './description.js';
import { purlinDecoratorsOf } from './literals.js';
import type { Mapping, RelationMapping } from './mappings.js';
import type { Problems } from './problems.js';
import type { Property } from './properties.js';
import { UnreadableField } from './read-field.js';

/** Where each description came from, for the steps that run once all related models are described. */
export class Reading {
  readonly mappings = new Map<ModelDescription, Mapping | undefined>();
  private readonly origins = new Map<FieldDescription, { title: string; property: Property }>();
  private readonly unread = new Set<string>();

  constructor(private readonly problems: Problems) {}

  /** Gives no field when it cannot be read. `title` is `Product.price`. */
  read(title: string, property: Property, read: () => FieldDescription): FieldDescription[] {
    try {
      const field = read();
      this.origins.set(field, { title, property });
      return [field];
    } catch (error) {
      if (!(error instanceof UnreadableField)) throw error;
      this.problems.add(property.declaration.getNameNode(), `${title} ${error.message}`);
      this.unread.add(property.name);
      return [];
    }
  }

  /** `problem` goes on from "Product.price ...". */
  report(field: FieldDescription, problem: string): undefined {
    const origin = this.origins.get(field);
    return this.problems.add(
      origin?.property.declaration.getNameNode(),
      `${origin?.title ?? field.name} ${problem}`,
    );
  }

  argumentsOn(field: FieldDescription, decorator: string): Node[] {
    const origin = this.origins.get(field);
    return purlinDecoratorsOf(decorator, origin?.property.declarations ?? [])[0]?.getArguments() ?? [];
  }

  /** Whether a property of this name could not be read. */
  isUnread(name = ''): boolean {
    return this.unread.has(name);
  }

  relationOf(model: ModelDescription, path: string): RelationMapping | undefined {
    return this.mappings.get(model)?.relations.get(path);
  }
}
