import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';

/** scrypt's log2(N), r and p. */
type Cost = readonly [ln: number, r: number, p: number];

/** As strong as N = 2^17 with p = 1, in a quarter of the memory: 32 MB for each hash under way. */
const FULL_COST: Cost = [15, 8, 3];
const TEST_COST: Cost = [8, 8, 1];
const MOST_MEMORY = 256 * 1024 * 1024;

/** The PHC string format, whose name and cost are the version of the hash. */
const FORMAT = /^\$scrypt\$ln=(\d{1,2}),r=(\d{1,2}),p=(\d{1,2})\$([A-Za-z0-9+/]+)\$([A-Za-z0-9+/]{43})$/;

export class Passwords {
  private readonly cost: Cost;

  /** A test suite signs in too often to wait for a slow hash each time. */
  constructor(isTest: boolean) {
    this.cost = isTest ? TEST_COST : FULL_COST;
  }

  async hash(password: string, salt = encode(randomBytes(16))): Promise<string> {
    const [ln, r, p] = this.cost;
    return `$scrypt$ln=${ln},r=${r},p=${p}$${salt}$${encode(await derive(password, salt, this.cost))}`;
  }

  /** Takes as long without a hash as with one, so that the time tells nothing of which accounts exist. */
  async verify(password: string, hash: string | null | undefined): Promise<boolean> {
    const stored = parse(hash);
    const key = await derive(password, stored?.salt ?? '', stored?.cost ?? this.cost);
    return stored !== undefined && timingSafeEqual(key, Buffer.from(stored.key, 'base64'));
  }

  isWeak(hash: string | null | undefined): boolean {
    const workOf = ([ln, r, p]: Cost): number => 2 ** ln * r * p;
    const stored = parse(hash);
    return stored !== undefined && workOf(stored.cost) < workOf(this.cost);
  }
}

export function saltOf(hash: string | null | undefined): string | undefined {
  return parse(hash)?.salt;
}

function parse(hash: string | null | undefined): { cost: Cost; salt: string; key: string } | undefined {
  const [whole, ln, r, p, salt, key] = FORMAT.exec(hash ?? '') ?? [];
  return whole ? { cost: [Number(ln), Number(r), Number(p)], salt, key } : undefined;
}

function derive(password: string, salt: string, [ln, r, p]: Cost): Promise<Buffer> {
  const options = { N: 2 ** ln, r, p, maxmem: MOST_MEMORY };
  return new Promise((resolve, reject) => {
    // Keyboards differ in how they spell an accented letter.
    scrypt(password.normalize('NFKC'), Buffer.from(salt, 'base64'), 32, options, (error, key) =>
      error ? reject(error) : resolve(key),
    );
  });
}

function encode(bytes: Buffer): string {
  return bytes.toString('base64').replace(/=+$/, '');
}
