export const NDJSON = 'application/x-ndjson';

const TOPIC = 'http://www.foodie-project.eu/topic/meteorological-alert';

const CSV = `email,category,country,language,topic,expression,geocodeType,geocode
orchard@example.org,Farmer,ES,es,${TOPIC},windSpeed > 60,ISO2,ES
hops@example.org,Farmer,CZ,cs,${TOPIC},windSpeed > 80,ISO2,CZ
`;

const CONSUMER = {
  username: 'orchard@example.org',
  category: 'Farmer',
  countryCode: 'ES',
  languageCode: 'es',
  addresses: [{ type: 'EMAIL', value: 'orchard@example.org' }],
  subscriptions: [{ topic: TOPIC }],
};

/** For the Swagger console, by media type. */
export const IMPORT_EXAMPLES = { 'text/csv': CSV, 'application/json': [CONSUMER] };
