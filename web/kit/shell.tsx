import {
  type ComponentChildren,
  type ComponentType,
  options,
  render,
  toChildArray,
  type VNode,
} from 'preact';
import { useErrorBoundary, useLayoutEffect, useState } from 'preact/hooks';
import { LANGUAGE_OPTIONS, t } from '../words/language.js';
import { useAction } from './action.js';
import { Button } from './buttons.js';
import { Dialogs } from './dialog.js';
import { asError, ErrorNotice } from './errors.js';
import { Select } from './fields.js';
import { Icon, type IconName } from './icons.js';
import { Title } from './layout.js';
import { Toasts } from './notices.js';
import { hrefOf, useRoute } from './route.js';

/** As many as fit a phone's bottom bar. */
const MOST_IN_BAR = 5;

export interface ViewProps {
  /** What follows the section's name in the address: `['ID', 'edit']` in `#/people/ID/edit`. */
  path: (string | undefined)[];
}

export interface Section {
  name: string;
  label: () => string;
  icon: IconName;
  View: ComponentType<ViewProps>;
  /** Shown in the navigation, such as a count. */
  Counter?: ComponentType;
}

// Any text may be a person's or a producer's, in a script that runs the other way than the page.
options.vnode = ({ type, props }: VNode<{ dir?: string }>) => {
  if (typeof type !== 'string') return;
  const hasText = toChildArray(props.children).some(
    (child) => typeof child === 'string' && /\p{L}/u.test(child),
  );
  if (hasText || type === 'input' || type === 'textarea') props.dir ??= 'auto';
};

/** Shows `page`. Called again, as after a change of language, it keeps the state of what stays. */
export function show(page: VNode): void {
  document.querySelector('noscript')?.remove();
  render(page, document.body);
}

interface FrameProps {
  tools?: ComponentChildren;
  children?: ComponentChildren;
}

/** The header, and the place of dialogs and toasts. Its child is the page's `main`. */
export function Frame({
  nav,
  tools,
  brand = 'Tocsin',
  children,
}: FrameProps & { nav?: VNode; brand?: string }): VNode {
  return (
    <>
      <header>
        <div class="bar">
          <span class="brand">
            <Icon name="bell" />
            {brand}
          </span>
          {nav}
          <div class="tools">{tools}</div>
        </div>
      </header>
      {children}
      <Dialogs />
      <Toasts />
    </>
  );
}

/** A page of one card, for someone who is not signed in. */
export function Gate({ title, children, ...frame }: FrameProps & { title: string; brand?: string }): VNode {
  return (
    <Frame {...frame}>
      <main class="gate">
        <div class="card stack">
          <Title text={title} />
          {children}
        </div>
      </main>
    </Frame>
  );
}

export function showFailure(error: unknown): void {
  show(
    <Gate title={t.notLoaded}>
      <ErrorNotice error={asError(error)} />
      <Button class="primary" onPress={() => location.reload()}>
        {t.tryAgain}
      </Button>
    </Gate>,
  );
}

export function LanguageChoice({ onChange }: { onChange: (language: string) => Promise<void> }): VNode {
  const [chosen, setChosen] = useState<string>();
  const { run } = useAction((language: string) => {
    setChosen(language);
    return onChange(language).finally(() => setChosen(undefined));
  });
  return (
    <Select
      isBare
      label={t.language}
      options={LANGUAGE_OPTIONS}
      value={chosen ?? document.documentElement.lang}
      onChange={run}
    />
  );
}

function Navigation({ sections, current }: { sections: Section[]; current: Section }): VNode {
  const [isOpen, setOpen] = useState(false);
  const inBar = sections.length > MOST_IN_BAR ? MOST_IN_BAR - 1 : MOST_IN_BAR;
  const links = sections.map(({ name, label, icon, Counter }, index) => (
    <a
      key={name}
      href={hrefOf(name)}
      class={index < inBar ? undefined : 'further'}
      aria-current={name === current.name ? 'page' : undefined}
      onClick={() => setOpen(false)}
    >
      <Icon name={icon} />
      <span>{label()}</span>
      {Counter && <Counter />}
    </a>
  ));
  return (
    <nav class={isOpen ? 'open' : undefined}>
      {links.slice(0, inBar)}
      {links.length > inBar && (
        <button
          class={sections.indexOf(current) < inBar ? 'more' : 'more current'}
          aria-expanded={isOpen}
          onClick={() => setOpen(!isOpen)}
        >
          <Icon name={isOpen ? 'cross' : 'menu'} />
          {t.menu}
        </button>
      )}
      {links.slice(inBar)}
    </nav>
  );
}

/** A screen that breaks says so, and leaves the navigation standing. */
function Screen({ View, path }: ViewProps & Pick<Section, 'View'>): VNode {
  const [error] = useErrorBoundary(reportError) as [Error | undefined, unknown];
  useLayoutEffect(() => scrollTo(0, 0), []);
  return error ? (
    <>
      <Title text={t.notLoaded} />
      <ErrorNotice error={error} />
    </>
  ) : (
    <View path={path} />
  );
}

/** Shows the section that the address names, or else the first. Its children stay above every section. */
export function Shell({
  sections,
  children,
  ...frame
}: FrameProps & { sections: Section[]; brand?: string }): VNode {
  const [name, ...rest] = useRoute();
  const named = sections.find((one) => one.name === name);
  const [section, path] = named ? [named, rest] : [sections[0], []];
  return (
    <Frame {...frame} nav={<Navigation sections={sections} current={section} />}>
      <main class="stack">
        {children}
        <Screen key={hrefOf(section.name, ...path)} View={section.View} path={path} />
      </main>
    </Frame>
  );
}
