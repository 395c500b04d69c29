const { zipSync } = require('fflate');
const { readZip } = require('../../dist/src/platform/archive/zip');
const { SpooledFile } = require('../../dist/src/platform/text/spooled-file');

const TEXT = Buffer.from('frost '.repeat(50_000));
const zip = (files, options) => Buffer.from(zipSync(files, options));
const directoryOf = (archive) => archive.indexOf('PK\x01\x02', 0, 'latin1');
const readAll = async (archive) => Promise.all((await readZip(archive)).map((entry) => entry.read()));

describe('a zip archive', () => {
  test.each([0, 6])('packed at level %i gives its files, without what macOS adds', async (level) => {
    const archive = zip({ data: { 'a.txt': TEXT, empty: Buffer.of() }, '__MACOSX/._a.txt': TEXT }, { level });
    await SpooledFile.using([archive], undefined, async (file) => {
      const entries = await readZip(file);
      expect(entries.map(({ name }) => name)).toEqual(['data/a.txt', 'data/empty']);
      expect((await entries[0].read()).equals(TEXT)).toBe(true);
      expect(await entries[1].read()).toHaveLength(0);
    });
  });

  test('is refused for its declared size, and for its number of files', async () => {
    await expect(readZip(zip({ a: TEXT }), 1000)).rejects.toMatchObject({ code: 'too-large' });
    const many = Object.fromEntries(Array.from({ length: 1001 }, (_, index) => [`f${index}`, Buffer.of()]));
    await expect(readZip(zip(many, { level: 0 }))).rejects.toThrow('at most 1000 files');
  });

  test.each([
    ['understates a size', 24, 10, 'larger than it says'],
    ['has a wrong checksum', 16, 1, 'checksum'],
    ['has lost packed bytes', 20, 50, 'damaged'],
    ['is encrypted', 8, 0x80001, 'password'],
  ])('that %s is refused', async (_, offset, value, message) => {
    const archive = zip({ a: TEXT });
    archive.writeUInt32LE(value, directoryOf(archive) + offset);
    await expect(readAll(archive)).rejects.toThrow(message);
  });

  test('that is cut short is refused', async () => {
    await expect(readZip(zip({ a: TEXT }).subarray(0, 200))).rejects.toMatchObject({ status: 400 });
  });
});
