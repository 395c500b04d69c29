import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Translations } from '../api/shapes.js';
import { Actions, Button, type Option } from '../kit/buttons.js';
import { ErrorNotice } from '../kit/errors.js';
import { Select, TextArea, TextField } from '../kit/fields.js';
import { Hint } from '../kit/layout.js';
import { useLoad } from '../kit/load.js';
import { c } from '../words/console.js';
import { filled, LANGUAGE_OPTIONS, otherLanguages } from '../words/language.js';

/** The text under `en` is the main one. It is all there is, unless another is filled in. */
export function wordingIn({ en = '', ...others }: Translations): string | Translations {
  const given = Object.entries(others).flatMap(([code, text]) =>
    text?.trim() ? [[code, text.trim()] as const] : [],
  );
  return given.length > 0 ? { en: en.trim(), ...Object.fromEntries(given) } : en.trim();
}

interface WordingProps {
  texts: Translations;
  onTexts: (texts: Translations) => void;
  /** With them, each translation has a headline too. */
  headlines?: Translations;
  onHeadlines?: (headlines: Translations) => void;
}

/** One text for everyone, or with translations beside it. */
export function WordingFields({ texts, onTexts, headlines, onHeadlines }: WordingProps): VNode {
  const { value: others = [], error } = useLoad(otherLanguages);
  const [choice, setChoice] = useState('');
  const [added, setAdded] = useState<string>();
  const newest = useRef<HTMLTextAreaElement>(null);
  useLayoutEffect(() => newest.current?.focus(), [added]);
  const shown: Option[] = [
    ...LANGUAGE_OPTIONS.filter(([code]) => code !== 'en'),
    ...others.filter(([code]) => code in texts),
  ];
  // A button, since the arrow keys change a select's value at every step.
  const add = (): void => {
    if (!choice) return;
    onTexts({ ...texts, [choice]: '' });
    setAdded(choice);
    setChoice('');
  };
  const textOf = (code: string): { value: string; onChange: (text: string) => void } => ({
    value: texts[code] ?? '',
    onChange: (text) => onTexts({ ...texts, [code]: text }),
  });
  return (
    <>
      <TextArea label={c.compose.message} required {...textOf('en')} />
      <details>
        <summary>{c.compose.translations}</summary>
        <div class="stack">
          <Hint>{c.compose.translationsHelp}</Hint>
          {shown.map(([code, name]) => (
            <div key={code} class="stack tight">
              <TextArea
                ref={code === added ? newest : undefined}
                label={name}
                lang={code}
                rows={2}
                {...textOf(code)}
              />
              {headlines && (
                <TextField
                  label={filled(c.compose.headlineIn, { language: name })}
                  lang={code}
                  maxLength={255}
                  value={headlines[code] ?? ''}
                  onChange={(text) => onHeadlines?.({ ...headlines, [code]: text })}
                />
              )}
            </div>
          ))}
          <ErrorNotice error={error} />
          <Select
            label={c.compose.anotherLanguage}
            options={[['', c.compose.chooseLanguage], ...others.filter(([code]) => !(code in texts))]}
            value={choice}
            onChange={setChoice}
          />
          <Actions>
            <Button class="small" onPress={add}>
              {c.compose.addLanguage}
            </Button>
          </Actions>
        </div>
      </details>
    </>
  );
}
