import { isLoopback } from '../platform/network/proxies';
import { connectToProxy } from '../platform/network/proxy-tunnel';
import { failed, type Finding, findingOf, ok, okUnless, warning } from './finding';
import type { Setup } from './setup';

export function checkSettings({ faults, core }: Setup): Finding[] {
  const warnings = [...core.warnings.map(({ text }) => text), ...core.proxies.warnings];
  if (isLoopback(new URL(core.publicUrl).hostname))
    warnings.push(
      'Links in messages open only on this machine. Set PUBLIC_URL to the address that people use.',
    );
  const verdicts =
    faults.length > 0
      ? [...faults.map((fault) => failed(`${fault}.`)), ...warnings.map(warning)]
      : [okUnless(warnings, 'All are valid.')];
  return verdicts.map((verdict) => ({ name: 'settings', ...verdict }));
}

export function checkProxies({ core: { proxies } }: Setup): Promise<Finding>[] {
  return [proxies.https, proxies.http]
    .filter((proxy) => proxy !== undefined)
    .map((proxy) =>
      findingOf('proxy', `Check the host and port in ${proxy.setting}.`, async () => {
        (await connectToProxy(proxy)).destroy();
        return ok(`The proxy in ${proxy.setting} takes connections.`);
      }),
    );
}
