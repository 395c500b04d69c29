import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Api, ROOT } from '../api/client.js';
import { Card, Title } from '../kit/layout.js';
import { Frame, LanguageChoice, show, showFailure } from '../kit/shell.js';
import { IncidentBoard } from '../me/incidents.js';
import { speak, t } from '../words/language.js';
import { loadOffer, type Offer } from './offer.js';
import { SignUpForm } from './sign-up-form.js';

const api = new Api();

function FrontPage({ offer }: { offer: Offer }): VNode {
  const [, setLanguage] = useState<string>();
  const tools = <LanguageChoice onChange={(chosen) => speak([chosen]).then(() => setLanguage(chosen))} />;
  return (
    <Frame brand={offer.organisation} tools={tools}>
      <main class="stack">
        <IncidentBoard api={api} />
        {offer.topics.length > 0 ? (
          <SignUpForm api={api} offer={offer} />
        ) : (
          <Card>
            <Title text={t.front.closedTitle} />
            <p>{t.front.closed}</p>
          </Card>
        )}
        <p class="ways-in">
          <a href={new URL('me/', ROOT).href}>{t.front.manage}</a>
          <a href={new URL('console/', ROOT).href}>{t.front.console}</a>
        </p>
      </main>
    </Frame>
  );
}

Promise.all([loadOffer(), speak(navigator.languages)])
  .then(([offer]) => show(<FrontPage offer={offer} />))
  .catch(showFailure);
