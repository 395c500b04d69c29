const { eventually } = require('../support/eventually');

/** Waits for the nth sign-in mail to an address, and gives it with its link and the link's token. */
async function mailedLink(smtp, address, index = 0) {
  const mail = await eventually(
    () => smtp.to(address).filter(({ text }) => text.includes('#sign-in='))[index],
  );
  const [url, token] = /^\S+#sign-in=(\S+)$/m.exec(mail.text);
  return { mail, url, token };
}

/** Waits for the nth mail to an address, and gives it with the link that confirms a sign-up. */
async function signUpLink(smtp, address, index = 0) {
  const mail = await eventually(() => smtp.to(address)[index]);
  return { mail, url: /^\S+\/sign-up\/\w+$/m.exec(mail.text)[0] };
}

module.exports = { mailedLink, signUpLink };
