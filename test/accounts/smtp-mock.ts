import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { createInterface } from 'node:readline';

interface Message {
  commands: string[];
  data: string;
}

/** Just enough of a mail server, on loopback, to take one message. */
export async function startSmtpMock() {
  let deliver: (message: Message) => void;
  const message = new Promise<Message>((resolve) => (deliver = resolve));
  const server = createServer((socket) => {
    const commands: string[] = [];
    let lines: string[] | undefined;
    socket.write('220 mock\r\n');
    createInterface({ input: socket, crlfDelay: Infinity }).on('line', (line) => {
      if (lines && line !== '.') return void lines.push(line);
      if (lines) deliver({ commands, data: lines.join('\n') });
      else commands.push(line);
      lines = line === 'DATA' ? [] : undefined;
      socket.write(lines ? '354 go on\r\n' : '250 ok\r\n');
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `smtp://127.0.0.1:${(server.address() as AddressInfo).port}`,
    message,
    close: () => server.close(),
  };
}
