import { Preset, regionsOf } from './preset';

const REGIONS =
  regionsOf(`AL Alabama, AK Alaska, AS American Samoa, AZ Arizona, AR Arkansas, CA California, CO Colorado,
  CT Connecticut, DE Delaware, DC District of Columbia, FL Florida, GA Georgia, GU Guam, HI Hawaii, ID Idaho, IL Illinois,
  IN Indiana, IA Iowa, KS Kansas, KY Kentucky, LA Louisiana, ME Maine, MD Maryland, MA Massachusetts, MI Michigan,
  MN Minnesota, MS Mississippi, MO Missouri, MT Montana, NE Nebraska, NV Nevada, NH New Hampshire, NJ New Jersey,
  NM New Mexico, NY New York, NC North Carolina, ND North Dakota, MP Northern Mariana Islands, OH Ohio, OK Oklahoma,
  OR Oregon, PA Pennsylvania, PR Puerto Rico, RI Rhode Island, SC South Carolina, SD South Dakota, TN Tennessee, TX Texas,
  UT Utah, VT Vermont, VI Virgin Islands, VA Virginia, WA Washington, WV West Virginia, WI Wisconsin, WY Wyoming,
  AN Atlantic waters north, AM Atlantic waters south, GM Gulf waters, PZ Pacific coast waters, PK Alaskan waters,
  PH Hawaiian waters, PM Mariana waters, PS Samoan waters, LS Lake Superior, LM Lake Michigan, LH Lake Huron,
  LC Lake St Clair, LE Lake Erie, LO Lake Ontario, SL St Lawrence River`);

/** The API's root, as far as a feed's URL tells. */
function rootOf(feedUrl: string): string {
  const { origin, pathname } = new URL(feedUrl);
  return origin + pathname.replace(/(\/alerts(\/active\b.*)?|\/[^/]*)$/, '');
}

export const NWS: Preset = {
  id: 'nws',
  country: 'US',
  name: 'National Weather Service (United States)',
  regions: REGIONS,
  feedUrl: (region) =>
    `https://api.weather.gov/alerts/active?status=actual${region ? `&area=${region.id}` : ''}`,
  urls(feedUrl) {
    // The active list has no Cancels. Both lists take the same filters, and refuse any parameter that they do not know.
    const filters = new URL(feedUrl).searchParams;
    filters.set('message_type', 'cancel');
    return { cancels: `${rootOf(feedUrl)}/alerts?${filters.toString()}`, zones: `${rootOf(feedUrl)}/zones` };
  },
  cancelsSince(url, since) {
    const recent = new URL(url);
    recent.searchParams.set('start', `${since.toISOString().slice(0, 13)}:00:00Z`);
    return recent.href;
  },
  accept: 'application/geo+json',
  wantsContact: true,
  shapes: ({ zones }) => ({
    zones:
      zones === undefined
        ? undefined
        : {
            url: zones,
            kinds: [
              { type: 'UGC', pattern: '^[A-Z]{2}C\\d{3}$', path: 'county' },
              { type: 'UGC', pattern: '^[A-Z]{2}Z\\d{3}$', path: 'forecast' },
              { type: 'UGC_FIRE', pattern: '^[A-Z]{2}Z\\d{3}$', path: 'fire' },
            ],
          },
  }),
  // An alert can drop out of the active list, and return.
  fullState: false,
  credit: { text: 'National Weather Service', url: 'https://www.weather.gov' },
  termsUrl: 'https://www.weather.gov/disclaimer',
};
