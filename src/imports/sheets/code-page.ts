import { languageOfHeading } from './headings';
import type { ColumnChoices } from './column-choices';
import { headingRowOf } from './heading-row';
import { RowBatches, TableRow, topOf } from './table';
import { countryNamed } from './values';

interface CodePage {
  name: string;
  /** Of the languages of headings, those that it is used for. */
  languages: string[];
  /** For countries that use it, the letters of their languages that the other code page reads as something else. */
  letters: Record<string, string>;
}

const CODE_PAGES: CodePage[] = [
  {
    name: 'windows-1252',
    languages: ['es', 'de'],
    letters: {
      'ES AD': 'ñàèòïºª¿¡',
      'MX AR CO CL PE VE EC GT CU BO DO HN PY SV NI CR PA UY US': 'ñºª¿¡',
      'PT BR': 'ãõàêºª',
      'FR BE LU CH CA NL': 'àèêïùûœ',
      IT: 'àèìòù',
      'DK NO SE FI': 'åæø',
    },
  },
  {
    name: 'windows-1250',
    languages: ['cs'],
    letters: { 'CZ SK': 'čďěňřťůľĺŕ', PL: 'ąćęłńśźż', HU: 'őű', 'SI HR BA RS': 'čćđ', RO: 'ăşţ' },
  },
];

const DECIDING_LETTERS = new RegExp(
  `[${CODE_PAGES.flatMap(({ letters }) => Object.values(letters)).join('')}]|[^\\0-~\\p{L}\\p{P}\\p{Z}°€]`,
  'giu',
);
const MOST_ROWS_WEIGHED = 200;

export interface Guess {
  name: string;
  /** Nothing in the file itself speaks for it. */
  restsOnDefault: boolean;
}

function lettersOf({ letters }: CodePage, country: string | undefined): string {
  return Object.entries(letters).find(([countries]) => country && countries.includes(country))?.[1] ?? '';
}

/** How many rows have letters that depend on the code page, and in how many this reading of them is to be expected. */
async function weigh(
  page: CodePage,
  read: () => RowBatches,
  choices: ColumnChoices,
  defaultCountry: string | undefined,
): Promise<{ rows: number; byFile: number; byDefault: number }> {
  const tally = { rows: 0, byFile: 0, byDefault: 0 };
  const headings = headingRowOf(await topOf(read()), choices)?.cells ?? [];
  const languages = headings.map(languageOfHeading);
  const speaks = (one: CodePage): boolean => one.languages.some((language) => languages.includes(language));
  // A Czech list shares `Telefon` and `Mobil` with German, so a Czech heading outweighs them.
  const spoken = CODE_PAGES.findLast(speaks);
  const ofHeadings = spoken === page ? Object.values(page.letters).join('') : '';
  const countryIndex = headings.findIndex((heading) => choices.roleOf(heading) === 'countryCode');

  const count = ({ cells }: TableRow): void => {
    const letters = cells.join(' ').slice(0, 10_000).toLowerCase().match(DECIDING_LETTERS);
    if (!letters) return;
    const areAmong = (expected: string): boolean => letters.every((letter) => expected.includes(letter));
    const country = cells[countryIndex] ? countryNamed(cells[countryIndex]) : undefined;
    tally.rows++;
    if (areAmong(ofHeadings) || areAmong(lettersOf(page, country))) tally.byFile++;
    else if (!country && areAmong(lettersOf(page, defaultCountry))) tally.byDefault++;
  };
  for await (const batch of read()) {
    batch.forEach(count);
    if (tally.rows >= MOST_ROWS_WEIGHED) break;
  }
  return tally;
}

/**
 * Tells the Western from the Central European code page: `ř` is to be expected under Czech headings or on a Czech
 * row, and `ø`, which has the same byte, is not. Undefined unless the rows speak for just one of them.
 */
export async function guessCodePage(
  readAs: (encoding: string) => RowBatches,
  choices: ColumnChoices,
  defaultCountry?: string,
): Promise<Guess | undefined> {
  const tallies = [];
  for (const page of CODE_PAGES)
    tallies.push({
      name: page.name,
      ...(await weigh(page, () => readAs(page.name), choices, defaultCountry)),
    });
  const likely = tallies.filter(({ rows, byFile, byDefault }) => byFile + byDefault > rows / 2);
  const told = likely.filter(({ byFile }) => byFile > 0);
  const best = told.length > 0 ? told : likely;
  return best.length === 1 ? { name: best[0].name, restsOnDefault: told.length === 0 } : undefined;
}
