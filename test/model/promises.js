// Holds what the API says against what the relay saw. Each check yields a sentence for every breach.
const OUTCOMES = ['reached', 'waiting', 'unreached'];
const REASON_CODES = [
  'no-address',
  'address-disabled',
  'address-unconfirmed',
  'failed',
  'expired',
  'suppressed',
  'cancelled',
  'previewed',
  'deleted',
];
/** Small, so that the lists have several pages. */
const PAGE_SIZE = 4;

const nameOf = ({ username, address }) => username ?? address.value;
const isEnding = ({ kind }) => kind === 'cancel';

/** The thread's mails to one person, each with its `notice`, that notice's `place` in the thread, and its `address`. */
function mailsTo(person, thread, relay) {
  return relay.mails.flatMap((mail) => {
    const place = thread.notices.findIndex(({ id }) => id === mail.id);
    const address = person.addresses.find(({ value }) => value === mail.recipient);
    return address && place >= 0 ? [{ ...mail, place, address, notice: thread.notices[place] }] : [];
  });
}

/** Those that tell a person of the notice at `place`: itself, or a later update in its stead. */
function tellingOf(place, mails) {
  return mails.filter((mail) => mail.place === place || (mail.place > place && !isEnding(mail.notice)));
}

function* countBreaches({ total, ...counts }, rows) {
  if (total !== rows.length) yield `the total is ${total}, and ${rows.length} are listed`;
  if (new Set(rows.map(nameOf)).size < rows.length) yield 'someone is listed twice';
  for (const outcome of OUTCOMES) {
    const listed = rows.filter((row) => row.outcome === outcome).length;
    if (counts[outcome] !== listed) yield `${counts[outcome]} are ${outcome}, and ${listed} are listed so`;
  }
  for (const row of rows.filter(({ outcome }) => outcome === 'unreached'))
    if (!row.reason || !REASON_CODES.includes(row.reasonCode)) yield `${nameOf(row)} has no reason`;
}

/** Nobody is silently missed, and no outcome claims more than happened. */
function* recordBreaches({ person, thread, mails }, place, row) {
  const notice = thread.notices[place];
  const telling = tellingOf(place, mails);
  const hasStayed = person.leftAt === Infinity;
  if (row?.outcome === 'reached' && !telling.some(({ isTaken }) => isTaken))
    yield 'is reached, but the relay took no such mail';
  const isSurelyReached =
    !thread.isInDoubt && telling.some((mail) => mail.place === place && mail.fate === 'accepted');
  if (isSurelyReached && row?.outcome !== 'reached') yield `got it, but is ${row?.outcome ?? 'not listed'}`;
  const isOwed = isEnding(notice)
    ? mails.some(({ isTaken }) => isTaken)
    : !isEnding(thread.notices.at(-1)) && [0, thread.notices.length - 1].includes(place);
  if (hasStayed && isOwed && !row) yield 'is not among its people';
  if (person.leftAt < notice.at && (row || telling.length > 0))
    yield 'had unsubscribed, but is among its people';
}

/** Whoever may believe a warning hears that it ended, and nobody else does. */
function* mailBreaches({ person, thread, mails }) {
  const taken = mails.filter(({ isTaken }) => isTaken);
  const last = thread.notices.at(-1);
  const isWarned = taken.some(({ notice }) => !isEnding(notice));
  const isOwed = person.leftAt === Infinity && !person.isUnreachable && (isWarned || !isEnding(last));
  const hasLast = mails.some(
    ({ notice, isTaken, fate }) => notice === last && (isTaken || fate === 'refused'),
  );
  if (isOwed && !hasLast) yield `never got the last ${last.kind}`;
  if (isEnding(last) && hasLast && !isWarned && !thread.isInDoubt)
    yield 'got the ending of a warning that never came';

  const asWarning = new RegExp(`^(\\[Urgent\\] )?(Update: )?(\\[Urgent\\] )?Weather: ${thread.title}$`);
  for (const [index, { notice, place, address, subject }] of taken.entries()) {
    if (asWarning.test(subject) === isEnding(notice)) yield `got a ${notice.kind} that reads "${subject}"`;
    if (address.replacedAt < notice.at)
      yield `got a ${notice.kind} at ${address.value}, which had been replaced`;
    if (taken.slice(0, index).some((earlier) => earlier.address === address && earlier.place > place))
      yield `got notice ${place} after a later one, at ${address.value}`;
  }
}

function traceOf({ mails }) {
  return mails
    .map(({ notice, place, fate, recipient }) => `${notice.kind} ${place} to ${recipient} ${fate}`)
    .join('; ');
}

/** Resolves to every breach in a world that has come to rest. */
async function breachesIn(world) {
  const breaches = [];
  const note = (about, found, trace = '') =>
    breaches.push(...[...found].map((one) => `${about}: ${one} [${trace}]`));
  for (const thread of world.threads) {
    const cases = thread.people.map((person) => ({
      person,
      thread,
      mails: mailsTo(person, thread, world.relay),
    }));
    for (const one of cases) note(`${thread.title}, ${one.person.name}`, mailBreaches(one), traceOf(one));
    for (const [place, notice] of thread.notices.entries()) {
      const about = `${thread.title}, ${notice.kind} ${place}`;
      const rows = (
        await Promise.all(OUTCOMES.map((outcome) => world.api.peopleOf(notice.id, outcome, PAGE_SIZE)))
      ).flat();
      note(about, countBreaches((await world.progressOf(notice)).people, rows));
      for (const one of cases) {
        const row = rows.find((listed) => nameOf(listed) === one.person.name);
        note(`${about}, ${one.person.name}`, recordBreaches(one, place, row), traceOf(one));
      }
    }
  }
  return breaches;
}

module.exports = { breachesIn };
