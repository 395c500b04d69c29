/** An outcome's kind and flags, such as `reject isUnclear`. */
const verdictOf = ({ kind, ...rest }) =>
  [kind, ...Object.keys(rest).filter((key) => rest[key] === true)].join(' ');

/** As OutboundHttp gives it. */
const answerOf = (status, body = '', headers = {}) => ({
  status,
  headers,
  body: Buffer.from(typeof body === 'string' ? body : JSON.stringify(body)),
});

module.exports = { answerOf, verdictOf };
