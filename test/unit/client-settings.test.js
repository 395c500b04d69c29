const { moxieSettings } = require('../../dist/src/auth/signatures/moxie-settings');
const { TrustedNetworks } = require('../../dist/src/auth/trusted-networks');
const { inboxSettings } = require('../../dist/src/inbox/inbox-settings');

function start(environment) {
  return [
    moxieSettings.useFactory({ environment }),
    inboxSettings.useFactory({ environment }),
    new TrustedNetworks({ environment }),
  ];
}

test.each([
  ['MOXIE_TIME_ZONE', 'Europe/Oxford', 'MOXIE_TIME_ZONE must be UTC or an IANA time zone'],
  ['MOXIE_TIME_ZONE', 'BST', 'MOXIE_TIME_ZONE must be UTC or an IANA time zone'],
  ['AGENT_ALERT_TYPE', 'a\tb', 'AGENT_ALERT_TYPE must be up to 32'],
  ['AGENT_ALERT_TYPE', 'New', 'AGENT_ALERT_TYPE must not be "new"'],
  ['TRUSTED_NETWORKS_MANAGE_SYSTEM', 'yes', 'TRUSTED_NETWORKS_MANAGE_SYSTEM must be one of true, false'],
  ['TRUSTED_NETWORKS_MANAGE_SYSTEM', 'true', 'TRUSTED_NETWORKS is required with'],
])('%s=%s stops the start', (name, value, cause) => {
  expect(() => start({ [name]: value })).toThrow(cause);
});
