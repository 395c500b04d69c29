import type { ShapeSpec } from '../shapes/shape-spec';
import { Preset, regionsOf, Urls } from './preset';

const COUNTRIES = regionsOf(
  `andorra AD Andorra, austria AT Austria, belgium BE Belgium, bosnia-herzegovina BA Bosnia and Herzegovina,
  bulgaria BG Bulgaria, croatia HR Croatia, cyprus CY Cyprus, czechia CZ Czechia, denmark DK Denmark, estonia EE Estonia,
  finland FI Finland, france FR France, germany DE Germany, greece GR Greece, hungary HU Hungary, iceland IS Iceland,
  ireland IE Ireland, israel IL Israel, italy IT Italy, latvia LV Latvia, lithuania LT Lithuania, luxembourg LU Luxembourg,
  malta MT Malta, moldova MD Moldova, montenegro ME Montenegro, netherlands NL Netherlands, norway NO Norway,
  poland PL Poland, portugal PT Portugal, republic-of-north-macedonia MK North Macedonia, romania RO Romania,
  serbia RS Serbia, slovakia SK Slovakia, slovenia SI Slovenia, spain ES Spain, sweden SE Sweden,
  switzerland CH Switzerland, ukraine UA Ukraine, united-kingdom GB United Kingdom`,
  { withCodes: true },
);

/** Where codes may begin with something other than the country's ISO code. */
const OTHER_PREFIXES: Partial<Record<string, string>> = { GB: 'UK', GR: 'EL', IE: 'EI' };
const TERMS_URL = 'https://meteoalarm.org/en/live/page/terms-and-conditions';

/** The files' names change with each edition, so they are looked up in a listing. */
export const GEOCODE_URLS: Urls = {
  listing: 'https://gitlab.com/api/v4/projects/meteoalarm-pm-group%2Fdocuments/repository/tree?per_page=100',
  files: 'https://gitlab.com/meteoalarm-pm-group/documents/-/raw/master',
};

export function geocodesOf({ listing, files, geocodes, aliases }: Urls, country?: string): ShapeSpec {
  return {
    codeSet: {
      type: 'EMMA_ID',
      codeProperty: 'code',
      prefixes: country === undefined ? undefined : [country, OTHER_PREFIXES[country] ?? []].flat(),
      listing: listing && files ? { url: listing, filesUrl: files } : undefined,
      shapes: { url: geocodes, pattern: '^MeteoAlarm_Geocodes_[\\d_]+\\.json$' },
      // Aliases belong to one edition, so the operator's own shapes get only the operator's own aliases.
      aliases:
        geocodes && !aliases
          ? undefined
          : { url: aliases, pattern: '^MeteoAlarm_Geocodes-Aliases_[\\d_]+\\.csv$' },
    },
  };
}

export const METEOALARM: Preset = {
  id: 'meteoalarm',
  name: 'MeteoAlarm (Europe)',
  regions: COUNTRIES,
  needsRegion: true,
  feedUrl: (region) => `https://feeds.meteoalarm.org/feeds/meteoalarm-legacy-atom-${region?.id ?? 'COUNTRY'}`,
  urls: () => GEOCODE_URLS,
  // It refuses a request for particular types.
  accept: '*/*',
  shapes: (urls, region) => geocodesOf(urls, region?.code),
  fullState: true,
  credit: {
    text: 'EUMETNET – MeteoAlarm',
    url: 'https://www.meteoalarm.org',
    notice: `This copy may lag behind. The current warnings are at www.meteoalarm.org. Terms: ${TERMS_URL}`,
  },
  creditsSender: true,
  termsUrl: TERMS_URL,
};
