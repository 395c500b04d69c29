import { ArgumentMetadata, Injectable, Param, PipeTransform, Type } from '@nestjs/common';
import { notFound } from '../errors/problem';
import { shapeOf } from '../input/field-registry';
import { readingInput, readQuery } from '../input/read-input';
import { UUID } from '../input/standard-fields';
import { inSlices } from '../time/steps';

/** Reads every `@Body()` and `@Query()` whose class declares fields. */
@Injectable()
export class InputPipe implements PipeTransform {
  transform(value: unknown, { type, metatype }: ArgumentMetadata): unknown {
    if (!metatype || shapeOf(metatype).fields.length === 0) return value;
    const input = metatype as Type<object>;
    if (type === 'query') return readQuery(input, value as Record<string, string | string[]>);
    return type === 'body' ? inSlices(readingInput(input, value === undefined ? {} : value)) : value;
  }
}

/** Ids are opaque, so a malformed one is simply one that does not exist. */
export function readId(id: string, what: string): string {
  if (!UUID.test(id)) throw notFound(what);
  return id.toLowerCase();
}

/** The path parameter `<what>Id`. */
export function Id(what: string): ParameterDecorator {
  return Param(`${what}Id`, { transform: (id: string) => readId(id, what) });
}
