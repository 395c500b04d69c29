const { HttpMock } = require('../channels/http-mock');
const { useTocsin } = require('../support/suite');

const twilio = new HttpMock(() => [201, { sid: 'SM1', status: 'queued' }]);
const outside = new HttpMock(() => [201, { data: { id: '71' } }]);
beforeAll(() => Promise.all([twilio.start(), outside.start()]));
afterEach(() => [twilio, outside].forEach((mock) => mock.reset()));
afterAll(() => [twilio, outside].forEach((mock) => mock.stop()));

const tocsin = useTocsin(() => ({
  TWILIO_ACCOUNT_SID: 'AC1',
  TWILIO_AUTH_TOKEN: 'token',
  TWILIO_FROM: '+15005550006',
  TWILIO_BASE_URL: twilio.url,
  SMS_SEGMENTS: '2',
  X_BASE_URL: outside.url,
  FACEBOOK_BASE_URL: outside.url,
  OUTBOUND_ALLOW: '127.0.0.1/32',
}));

describe('a review', () => require('./sending/review.cases')(tocsin, twilio));
describe('a drill', () => require('./sending/drills.cases')(tocsin, twilio, outside));
describe('drafts', () => require('./sending/drafts.cases')(tocsin));
describe('approval', () => require('./sending/approvals.cases')(tocsin));
