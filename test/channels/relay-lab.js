require('reflect-metadata');
const { Logger } = require('@nestjs/common');
const { readMailSettings } = require('../../dist/src/channels/email/mail-settings');
const { RelayTransport } = require('../../dist/src/channels/email/relay-transport');
const { readSettings } = require('../../dist/src/platform/config/settings');
const { SettingsSource } = require('../../dist/src/platform/config/settings-source');
const { ScriptedRelay } = require('../support/scripted-relay');

function mailSettingsOf(given) {
  const environment = { MAIL_FROM: 'alerts@example.org', ...given };
  const source = new SettingsSource(environment);
  const settings = readMailSettings(source, readSettings(environment));
  source.finish();
  return settings;
}

/** Gives a suite transports to scripted relays, without a server around them. Each is closed after its test. */
function useRelays() {
  const closers = [];
  Logger.overrideLogger(['error']);
  afterEach(() => Promise.all(closers.splice(0).map((close) => close())));

  return async function connect(script, { extensions, query = '', http, ...environment } = {}) {
    const relay = await ScriptedRelay.start(script, extensions);
    const settings = mailSettingsOf({ SMTP_URL: relay.url + query, SMTP_CONNECTIONS: '1', ...environment });
    const transport = new RelayTransport(settings.relays[0], http);
    closers.push(() => (transport.close(), relay.stop()));
    const send = (name, { raw = `Subject: ${name}\r\n\r\nFrost\r\n`, ...turn } = {}) =>
      transport.sendMail({
        mail: {
          from: settings.returnPath,
          to: `${name}@example.org`,
          deliveryId: `id-${name}`,
          parts: [Buffer.from(raw)],
          turn: { urgent: false, mayGo: () => true, begin: () => true, ...turn },
        },
      });
    const kindsOf = async (...names) =>
      (await Promise.all(names.map((name) => send(name)))).map(({ kind }) => kind);
    const arrived = () => relay.bodies.map(({ recipient }) => recipient.split('@')[0]);
    return { relay, settings, transport, send, kindsOf, arrived };
  };
}

module.exports = { mailSettingsOf, useRelays };
