/**
 * The TypeScript type of the data that a JSON Schema accepts, once defaults are filled in. It covers the few
 * keywords that steps use. The general libraries for this made the compiler several times slower.
 */
export type OptionsOf<Schema> = Schema extends { enum: readonly (infer Choice)[] }
  ? Choice
  : Schema extends { type: infer Names }
    ? TypeNamed<Names extends readonly (infer Name)[] ? Name : Names, Schema>
    : unknown;

type TypeNamed<Name, Schema> = Name extends 'integer' | 'number'
  ? number
  : Name extends 'string'
    ? string
    : Name extends 'boolean'
      ? boolean
      : Name extends 'array'
        ? (Schema extends { items: infer Item } ? OptionsOf<Item> : unknown)[]
        : Schema extends { properties: infer Properties; required: readonly (infer Required)[] }
          ? MapOf<Properties, Required | KeysWithDefault<Properties>>
          : object;

type KeysWithDefault<Properties> = {
  [Key in keyof Properties]: Properties[Key] extends { default: unknown } ? Key : never;
}[keyof Properties];

type MapOf<Properties, Present> = {
  -readonly [Key in keyof Properties & Present]: OptionsOf<Properties[Key]>;
} & {
  -readonly [Key in Exclude<keyof Properties, Present>]?: OptionsOf<Properties[Key]>;
};

/** The schema of a map with exactly these options. */
export function optionMap<
  const Properties extends Record<string, object>,
  const Required extends readonly string[] = [],
>(
  properties: Properties,
  required: Required = [] as unknown as Required,
): { type: 'object'; additionalProperties: false; properties: Properties; required: NoInfer<Required> } {
  return { type: 'object', additionalProperties: false, properties, required };
}
