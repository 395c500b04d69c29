import { Type } from '@nestjs/common';

export interface FieldShape {
  aliases: string[];
  list?: number;
  plural?: string;
  keepsCommas?: boolean;
  nested?: Type<object>;
  /** Tidies one value before it is validated. */
  convert?: (value: unknown) => unknown;
  /** Reads one value of a query string. */
  fromText?: (text: string) => unknown;
}

export interface Field extends FieldShape {
  property: string;
}

export interface InputShape {
  fields: Field[];
  /** By every accepted spelling, in lower case. */
  byName: Map<string, Field>;
  ignored: Set<string>;
}

const declared = new Map<object, Field[]>();
const ignored = new Map<object, string[]>();
const shapes = new Map<object, InputShape>();

export function declareField(shape: FieldShape): PropertyDecorator {
  return ({ constructor }, property) => {
    declared.set(constructor, [
      ...(declared.get(constructor) ?? []),
      { ...shape, property: String(property) },
    ]);
  };
}

/** Names that answers hold but input cannot set, so that what was read can be sent back as it is. */
export function Ignores(...names: string[]): ClassDecorator {
  return (type) => void ignored.set(type, names);
}

function lineage(type: object | null): object[] {
  return type ? [...lineage(Object.getPrototypeOf(type) as object | null), type] : [];
}

export function shapeOf(type: object): InputShape {
  let shape = shapes.get(type);
  if (!shape) {
    const fields = lineage(type).flatMap((ancestor) => declared.get(ancestor) ?? []);
    const spellings = fields.flatMap((field) =>
      [field.property, ...field.aliases].map((name) => [name.toLowerCase(), field] as const),
    );
    const ignoredNames = lineage(type).flatMap((ancestor) => ignored.get(ancestor) ?? []);
    shape = {
      fields,
      byName: new Map(spellings),
      ignored: new Set(ignoredNames.map((name) => name.toLowerCase())),
    };
    shapes.set(type, shape);
  }
  return shape;
}
