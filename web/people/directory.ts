import type { Api } from '../api/client.js';
import { useConsole } from '../console/context.js';
import { type Load, useLoad } from '../kit/load.js';
import { DEVICE_ZONE, language } from '../words/language.js';

export interface Group {
  name: string;
  people: number;
}

export function useGroups(): Load<Group[]> {
  const { api } = useConsole();
  return useLoad(() => api.get<Group[]>('admin/groups'));
}

export interface Locale {
  countryCode: string;
  languageCode: string;
  timeZone: string;
}

/** What to propose for new people. Where the server has only its built-in default, the operator's own is a better guess. */
export async function proposedLocale(api: Api): Promise<Locale> {
  const {
    countryCode = '',
    languageCode = 'en',
    timeZone = 'UTC',
  } = await api.get<Partial<Locale>>('admin/people/defaults');
  return {
    countryCode,
    languageCode: languageCode === 'en' ? language : languageCode,
    timeZone: timeZone === 'UTC' ? DEVICE_ZONE : timeZone,
  };
}
