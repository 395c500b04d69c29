import { JSONParser, TokenType } from '@streamparser/json';
import { messageOf } from '../errors/caught';
import { Problem } from '../errors/problem';
import { LIMITS } from '../limits';
import { JsonTally } from './json-tally';

/** An item that is a little too deep is refused by itself. One this deep refuses the file. */
const DEEPEST_PARSED = 100_000;

export interface StreamedValue {
  key: string | number | undefined;
  value: unknown;
}

/** Yields the values at `paths` (such as `$.features.*`) of a JSON text, holding one at a time. */
export async function* streamJson(
  text: AsyncIterable<string>,
  paths: string[],
): AsyncGenerator<StreamedValue> {
  const parser = new JSONParser({ paths, keepStack: false });
  const ready: StreamedValue[] = [];
  let charactersHeld = 0;
  let line = 1;
  let tally = new JsonTally('An item of the file');
  // How many commas each open list or object has had. A list has none that count.
  const commas: (number | undefined)[] = [];
  parser.onToken = ({ token }) => {
    if (token === TokenType.LEFT_BRACE || token === TokenType.LEFT_BRACKET) {
      // This parser's lists take as much memory as its objects.
      tally.addObject();
      tally.addValue();
      commas.push(token === TokenType.LEFT_BRACE ? 0 : undefined);
      if (commas.length > DEEPEST_PARSED) tally.checkDepth(commas.length);
    } else if (token === TokenType.RIGHT_BRACE || token === TokenType.RIGHT_BRACKET) commas.pop();
    else if (token === TokenType.COMMA) {
      tally.addValue();
      const count = commas.at(-1);
      if (count !== undefined) tally.checkMembers((commas[commas.length - 1] = count + 1) + 1);
    }
  };
  parser.onValue = ({ key, value }) => {
    ready.push({ key, value });
    tally = new JsonTally('An item of the file');
  };

  const feed = (step: () => void): void => {
    try {
      step();
    } catch (error) {
      if (error instanceof Problem) throw error;
      throw new Problem(
        'malformed-body',
        `The file is not valid JSON from line ${line} on: ${messageOf(error)}.`,
      );
    }
  };

  for await (const chunk of text) {
    feed(() => parser.write(chunk));
    line += chunk.split('\n').length - 1;
    charactersHeld = ready.length > 0 ? 0 : charactersHeld + chunk.length;
    if (charactersHeld > LIMITS.largeBodyBytes) {
      throw new Problem(
        'too-large',
        `The item at line ${line} is larger than ${LIMITS.largeBodyBytes} bytes.`,
      );
    }
    yield* ready.splice(0);
  }
  if (!parser.isEnded) feed(() => parser.end());
  yield* ready;
}
