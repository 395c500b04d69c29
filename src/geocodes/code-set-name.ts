import { RESERVED_TYPES } from '../matching/codes';
import { invalid } from '../platform/errors/problem';

export function readType(given: string, path = 'type'): string {
  const type = given.toUpperCase();
  if (/^[A-Z][\w:./?=#-]{0,199}$/.test(type) && !RESERVED_TYPES.includes(type)) return type;
  throw invalid(
    path,
    'must be a letter and then up to 199 letters, digits or any of _ - : . / ? = #; for HASC, say HASC1 or HASC2',
  );
}
