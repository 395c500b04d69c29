import { getAlpha3Codes } from 'i18n-iso-countries';
import {
  directionOf,
  englishNameOf,
  languagesWithNames,
  ownNameOf,
  threeLettersOf,
} from '../../rendering/languages';
import { allPacks, localesOf } from '../../rendering/packs/packs';

/** The module that web/words/packs.d.ts describes. */
function packsModule(): string {
  const packs = allPacks();
  const exported = {
    ENGLISH: packs[0].pages,
    PACKS: packs.map(({ language }) => ({
      code: language,
      name: ownNameOf(language),
      locale: localesOf(language)[0],
      direction: directionOf(language),
    })),
    COUNTRY_LETTERS: getAlpha3Codes(),
    TWO_LETTERS: Object.fromEntries(
      languagesWithNames()
        .filter((language) => language.length === 2)
        .map((language) => [threeLettersOf(language).toLowerCase(), language]),
    ),
  };
  return Object.entries(exported)
    .map(([name, value]) => `export const ${name} = ${JSON.stringify(value)};\n`)
    .join('');
}

/** Each under its English name, which sorts and can be typed, and under its own, which its readers know. */
function choices(): [code: string, name: string][] {
  return languagesWithNames()
    .map((language): [string, string] => {
      const names = new Set([englishNameOf(language), ownNameOf(language)]);
      return [language, [...names].join(' – ')];
    })
    .sort(([, one], [, other]) => one.localeCompare(other, 'en'));
}

/** The files under assets/words that are made from the language packs. */
export function pageWords(name: string): string | undefined {
  if (name === 'words/packs.js') return packsModule();
  if (name === 'words/choices.json') return JSON.stringify(choices());
  if (name === 'words/countries.json') return JSON.stringify(getAlpha3Codes());
  for (const pack of allPacks()) {
    if (name === `words/${pack.language}.json`) return JSON.stringify(pack.pages);
    if (name === `words/console-${pack.language}.json`) return JSON.stringify(pack.console);
  }
  return undefined;
}
