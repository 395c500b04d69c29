import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { createInterface } from 'node:readline';

function converse(socket: Socket, unknownMailbox: string): void {
  let isInMail = false;
  const replyTo = (line: string): string | undefined => {
    if (isInMail) {
      isInMail = line !== '.';
      return isInMail ? undefined : '250 Taken';
    }
    isInMail = line === 'DATA';
    if (isInMail) return '354 Go ahead';
    if (line === 'QUIT') return '221 Bye';
    return line.includes(`<${unknownMailbox}>`) ? '550 5.1.1 No such mailbox' : '250 OK';
  };
  socket.write('220 demo\r\n');
  createInterface({ input: socket, crlfDelay: Infinity })
    .on('line', (line) => {
      const reply = replyTo(line);
      if (reply) socket.write(`${reply}\r\n`);
    })
    // The sender sees the same failure, and it ends up in the demo's list of the unreached.
    .on('error', () => socket.destroy());
}

/** A mail server on loopback that keeps nothing. Without one, every mail would be a preview, and nobody reached. */
export async function startDemoRelay(unknownMailbox: string): Promise<{ url: string; stop(): void }> {
  const server = createServer((socket) => converse(socket, unknownMailbox));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { url: `smtp://127.0.0.1:${(server.address() as AddressInfo).port}`, stop: () => server.close() };
}
