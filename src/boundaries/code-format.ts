import { invalid, quote } from '../platform/errors/problem';

/** How a feature's code is put together. */
export type CodeFormat = ({ text: string } | { property: string })[];

export function joinedBy(properties: string[]): CodeFormat {
  return properties.flatMap((property, index) =>
    index > 0 ? [{ text: '-' }, { property }] : [{ property }],
  );
}

/** Reads a text such as `{STATE}Z{ZONE}`. */
export function readCodeFormat(given: string, path: string): CodeFormat {
  const pieces = given.split(/\{([^{}]+)\}/);
  if (pieces.length === 1 || pieces.some((piece) => /[{}]/.test(piece)))
    throw invalid(path, `must name properties in braces, as {STATE}Z{ZONE} does, not ${quote(given)}`);
  return pieces.flatMap((piece, index): CodeFormat => {
    if (index % 2 === 1) return [{ property: piece }];
    return piece ? [{ text: piece }] : [];
  });
}
