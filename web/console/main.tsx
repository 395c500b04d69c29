import type { Capabilities } from '../api/shapes.js';
import { Button } from '../kit/buttons.js';
import { hrefOf } from '../kit/route.js';
import { LanguageChoice, Shell, show, showFailure } from '../kit/shell.js';
import { Troubles } from '../providers/troubles.js';
import { speakInConsole } from '../words/console.js';
import { t } from '../words/language.js';
import { AboveHome } from './above-home.js';
import { type Console, ConsoleContext, hasRole, type Session } from './context.js';
import { SECTIONS } from './sections.js';
import { resumeSession, SignIn } from './sign-in.js';

let current: Console | undefined;

async function enter(session: Session): Promise<void> {
  current = {
    ...session,
    capabilities: await session.api.get<Capabilities>('capabilities'),
    reloadCapabilities: () => enter(session),
    may: (least) => hasRole(session.operator, least),
  };
  draw();
}

function draw(): void {
  const languages = <LanguageChoice onChange={(language) => speakInConsole(language).then(draw)} />;
  if (!current) {
    show(<SignIn tools={languages} onSignedIn={enter} />);
    return;
  }
  const { may, operator, signOut } = current;
  const tools = (
    <>
      <a class="wide-only" href="../docs" target="_blank">
        Swagger
      </a>
      {operator.id && (
        <a class="wide-only" href={hrefOf('operators', operator.id)}>
          {operator.name}
        </a>
      )}
      {languages}
      <Button onPress={signOut}>{t.signOut}</Button>
    </>
  );
  show(
    <ConsoleContext.Provider value={current}>
      <Shell sections={SECTIONS.filter(({ role }) => may(role))} tools={tools}>
        <Troubles />
        <AboveHome />
      </Shell>
    </ConsoleContext.Provider>,
  );
}

async function start(): Promise<void> {
  await speakInConsole();
  const session = await resumeSession();
  if (session) await enter(session);
  else draw();
}

start().catch(showFailure);
