import { foldWords } from '../../platform/text/fold';

/** Whether two names may be one person's: all the words of one are in the other. Staging applies the same rule in SQL. */
export function namesAgree(a: string, b: string): boolean {
  if (a === b) return true;
  const [first, second] = [a, b].map((name) => foldWords(name).split(' '));
  return first.every((word) => second.includes(word)) || second.every((word) => first.includes(word));
}
