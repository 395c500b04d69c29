const { generateKeyPairSync, randomUUID } = require('node:crypto');
const { writeFileSync } = require('node:fs');
const { createServer } = require('node:http');
const { join } = require('node:path');
const { demand, ProviderMock, verifiedJwt } = require('./provider-mock');

const EMAIL = 'sender@alerts.example.org';

function fcmError(status, errorCode, headers) {
  const details = errorCode && [
    { '@type': 'type.googleapis.com/google.firebase.fcm.v1.FcmError', errorCode },
  ];
  return { status, headers, body: { error: { code: status, message: 'As scripted', details } } };
}

/** Google's token endpoint and FCM's HTTP v1 API. */
class FcmMock extends ProviderMock {
  type = 'GCM';
  accessTokens = new Set();
  signIns = 0;
  refusesSignIn = false;

  async start(folder) {
    await this.listen(createServer());
    const { publicKey, privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
    const account = {
      type: 'service_account',
      project_id: 'campus',
      private_key_id: 'first',
      private_key: privateKey.export({ type: 'pkcs8', format: 'pem' }),
      client_email: EMAIL,
      token_uri: `${this.url}/token`,
    };
    this.publicKey = publicKey;
    this.environment = { FCM_URL: this.url, FCM_CREDENTIALS_FILE: join(folder, 'service-account.json') };
    writeFileSync(this.environment.FCM_CREDENTIALS_FILE, JSON.stringify(account, null, 2));
    return this;
  }

  device() {
    const token = `instance:${randomUUID().repeat(4)}`;
    return { token, address: { type: 'GCM', value: token }, path: 'gcm', body: { registration_id: token } };
  }

  answer({ url, headers }, body) {
    if (url === '/token') return this.signIn(new URLSearchParams(body.toString()));
    demand(url === '/v1/projects/campus/messages:send', `There is no ${url}.`);
    if (!this.accessTokens.has(headers.authorization)) return fcmError(401);
    if (JSON.parse(body).validate_only)
      return { status: 200, body: { name: 'projects/campus/messages/fake' } };
    const { token, notification, data, android } = JSON.parse(body).message;
    demand(Buffer.byteLength(JSON.stringify({ notification, data })) <= 4096, 'The message is too big.');
    demand(
      Object.values(data).every((value) => typeof value === 'string'),
      'Data must be strings.',
    );
    demand(/^\d+s$/.test(android.ttl) && parseInt(android.ttl) <= 2_419_200, 'The ttl is not valid.');
    const push = {
      token,
      ...notification,
      data,
      ttl: parseInt(android.ttl),
      replaces: android.notification.tag,
    };
    return this.take(push, { status: 200, body: { name: 'projects/campus/messages/1' } });
  }

  signIn(form) {
    demand(form.get('grant_type') === 'urn:ietf:params:oauth:grant-type:jwt-bearer', 'Not the grant.');
    const { iss, aud, scope, iat, exp } = verifiedJwt(form.get('assertion'), this.publicKey, 'RS256');
    demand(iss === EMAIL && aud === `${this.url}/token`, 'Not for this account.');
    demand(scope === 'https://www.googleapis.com/auth/firebase.messaging', 'Not the scope.');
    demand(exp - iat <= 3600 && iat <= Date.now() / 1000 && exp > Date.now() / 1000, 'Not current.');
    if (this.refusesSignIn) return { status: 400, body: { error: 'invalid_grant' } };
    const token = randomUUID();
    this.signIns++;
    this.accessTokens.add(`Bearer ${token}`);
    return { status: 200, body: { access_token: token, expires_in: 3599, token_type: 'Bearer' } };
  }
}

module.exports = { fcmError, FcmMock };
