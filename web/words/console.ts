import { fetchWords, speak } from './language.js';
import type { ConsoleWords } from './packs.js';

const KEY = 'tocsin.language';

/** The console's own words. Read them while rendering, since they change with the language. */
export let c: ConsoleWords;

/** Takes the language that was last chosen on this device, or else the browser's. */
export async function speakInConsole(chosen?: string): Promise<void> {
  const wish = chosen ?? localStorage.getItem(KEY);
  await speak(wish ? [wish] : [...navigator.languages, 'en']);
  c = await fetchWords<ConsoleWords>(`console-${document.documentElement.lang}`);
  if (chosen) localStorage.setItem(KEY, chosen);
}
