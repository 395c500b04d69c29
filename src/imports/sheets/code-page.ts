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
    letters: { CZ: 'čďěňřťů', SK: 'čďňťľĺŕ', PL: 'ąćęłńśźż', HU: 'őű', 'SI HR BA RS': 'čćđ', RO: 'ăşţ' },
  },
];

/** Those letters, and the signs that a wrong reading makes of letters. */
const DECIDING_LETTERS = new RegExp(
  `[${CODE_PAGES.flatMap(({ letters }) => Object.values(letters)).join('')}]|[^\\0-~\\p{L}\\p{P}\\p{Z}°€]`,
  'giu',
);
const MOST_ROWS_WEIGHED = 200;

/** What can make a row's letters expected, from the most telling to the least. */
const GROUNDS = ['country', 'headings', 'default'] as const;

/** Of the rows with letters that depend on the code page, how many read as expected in it, and on what ground. */
type Tally = { name: string; rows: number } & Record<(typeof GROUNDS)[number], number>;

export interface Guess {
  name: string;
  /** Nothing in the file itself speaks for it. */
  restsOnDefault: boolean;
}

function lettersOf({ letters }: CodePage, country: string | undefined): string {
  return Object.entries(letters).find(([countries]) => country && countries.includes(country))?.[1] ?? '';
}

async function weigh(
  page: CodePage,
  read: () => RowBatches,
  choices: ColumnChoices,
  defaultCountry: string | undefined,
): Promise<Tally> {
  const tally = { name: page.name, rows: 0, country: 0, headings: 0, default: 0 };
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
    if (areAmong(lettersOf(page, country))) tally.country++;
    else if (areAmong(ofHeadings)) tally.headings++;
    else if (!country && areAmong(lettersOf(page, defaultCountry))) tally.default++;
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
  const likely: Tally[] = [];
  for (const page of CODE_PAGES) {
    const tally = await weigh(page, () => readAs(page.name), choices, defaultCountry);
    if (tally.country + tally.headings + tally.default > tally.rows / 2) likely.push(tally);
  }
  const ground = GROUNDS.find((one) => likely.some((tally) => tally[one] > 0));
  const best = ground ? likely.filter((tally) => tally[ground] > 0) : [];
  return best.length === 1 ? { name: best[0].name, restsOnDefault: ground === 'default' } : undefined;
}
