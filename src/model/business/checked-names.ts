// A decorator learns its class only when it is applied, so that is where the compiler checks the names in it.

type Item<Value> = NonNullable<Value> extends readonly (infer Each)[] ? Each : NonNullable<Value>;

/** The type at a path such as `lines.amount`, where a list stands for its items. `never` if it leads nowhere. */
export type At<T, Path> = Path extends keyof T
  ? Item<T[Path]>
  : Path extends `${infer First extends keyof T & string}.${infer Rest}`
    ? At<Item<T[First]>, Rest>
    : never;

/** A message for each of `Paths` that `T` lacks. A name that is only known to be a string passes. */
export type UnknownFields<T, Paths> = Paths extends string
  ? string extends Paths
    ? never
    : [At<T, Paths>] extends [never]
      ? `There is no field ${Paths}`
      : never
  : never;

/** Takes any value while there is no `Objection`. Otherwise the compiler's error quotes that. */
export type Unless<Objection> = [Objection] extends [never] ? unknown : { mistake: Objection };

/** A property decorator whose class must have these fields. */
export type NamingFields<Paths> = <T extends object>(
  prototype: T & Unless<UnknownFields<T, Paths>>,
  property: string,
) => void;

/** The same for a class. */
export type ClassNamingFields<Paths> = <T extends object>(
  type: (abstract new (...args: never[]) => T) & Unless<UnknownFields<T, Paths>>,
) => void;
