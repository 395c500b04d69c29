const fc = require('fast-check');
const { dataOf } = require('../../dist/src/channels/email/smtp-data');
const { ReplyReader } = require('../../dist/src/channels/email/smtp-reply');

function cut(bytes, places) {
  const ends = [...new Set(places.map((place) => place % (bytes.length + 1)))].sort((a, b) => a - b);
  return [0, ...ends].map((start, index) => bytes.subarray(start, ends[index]));
}

describe('the reply reader', () => {
  const words = fc
    .string({ unit: fc.constantFrom(...'aé✓𝄞 -.5', '250 ', '5.1.1') })
    .map((text) => text.trimEnd());
  const reply = fc.tuple(fc.integer({ min: 200, max: 599 }), fc.array(words, { minLength: 1, maxLength: 4 }));
  const linesOf = ([code, lines]) =>
    lines.map((line, n) => `${code}${n < lines.length - 1 ? '-' : ' '}${line}`.trimEnd());
  const readAll = (reader, chunks) => [chunks.flatMap((chunk) => reader.read(chunk)), reader.fault];

  test('gives the same replies wherever the bytes are split', () => {
    const property = fc.property(
      fc.array(reply),
      fc.constantFrom('\r\n', '\n'),
      fc.array(fc.nat()),
      (replies, end, places) => {
        const bytes = Buffer.from(
          replies
            .flatMap(linesOf)
            .map((line) => line + end)
            .join(''),
        );
        const expected = replies.map((one) => [one[0], linesOf(one).join('\n')]);
        for (const chunks of [cut(bytes, places), Array.from(bytes, (byte) => Buffer.of(byte))]) {
          const reader = new ReplyReader();
          const [read, fault] = readAll(reader, chunks);
          expect([read.map(({ code, text }) => [code, text]), fault, reader.isMidReply]).toEqual([
            expected,
            undefined,
            false,
          ]);
        }
      },
    );
    fc.assert(property, { seed: 2920, numRuns: 150 });
  });

  test('stops at the same place in bytes that are no SMTP, or too many', () => {
    const noise = fc.string({
      unit: fc.constantFrom('250', '550 ', '-', '\r', '\n', '\r\n', 'x', '\0'),
      maxLength: 30,
    });
    const property = fc.property(noise, fc.array(fc.nat()), (text, places) => {
      const bytes = Buffer.from(text);
      expect(readAll(new ReplyReader(16), cut(bytes, places))).toEqual(readAll(new ReplyReader(16), [bytes]));
    });
    fc.assert(property, { seed: 5321, numRuns: 200 });
  });
});

test('a body is stuffed and its lines end in CRLF, wherever it is cut into pieces', () => {
  const text = fc.string({
    unit: fc.constantFrom('.', '\r', '\n', '\r\n', 'a', '\xe9'),
    minLength: 1,
    maxLength: 30,
  });
  const property = fc.property(
    text,
    fc.array(fc.nat()),
    fc.integer({ min: 1, max: 9 }),
    (raw, places, size) => {
      const pieces = dataOf(cut(Buffer.from(raw, 'latin1'), places), size);
      let [written, piece] = [''];
      do written += (piece = pieces.next()).value;
      while (!piece.done);
      const lines = raw.replace(/(\r\n|\r|\n)$/, '').split(/\r\n|\r|\n/);
      expect(written).toBe([...lines.map((line) => line.replace(/^\./, '..')), '.', ''].join('\r\n'));
    },
  );
  fc.assert(property, { seed: 821, numRuns: 300 });
});
