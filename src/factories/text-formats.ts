import type { Draw } from './draw.js';

export const DIGITS = '0123456789';
export const LETTERS = 'abcdefghijklmnopqrstuvwxyz';
const HEX = '0123456789abcdef';

type Format = (draw: Draw, args: readonly unknown[]) => string;

const oneOf =
  (...texts: string[]): Format =>
  (draw) =>
    draw.inTurn(texts);
const name = (draw: Draw): string => draw.characters(LETTERS, draw.attempt % 2 === 0 ? 6 : 2);
const day: Format = (draw) => `2024-0${draw.between(1, 9)}-${draw.between(10, 28)}`;
const degrees: Format = (draw) => `${draw.between(1, 80)}.${draw.characters(DIGITS, 4)}`;
const phone: Format = (draw) => `+120255501${draw.characters(DIGITS, 2)}`;
const ean: Format = (draw) => withCheckDigit(`978${draw.characters(DIGITS, 9)}`);

/** A text for each class-validator rule that asks for a format. Addresses are those kept for examples. */
export const formats: Readonly<Record<string, Format | undefined>> = {
  isEmail: (draw) => `${name(draw)}${draw.n}@example.com`,
  isUrl: (draw) => `https://example.com/${name(draw)}${draw.n}`,
  isFqdn: (draw) => `${name(draw)}${draw.n}.example.com`,
  isUuid: (draw, [version]) =>
    `xxxxxxxx-xxxx-${/^\d$/.test(String(version)) ? version : 4}xxx-8xxx-xxxxxxxxxxxx`.replace(/x/g, () =>
      draw.pick(HEX),
    ),
  isIp: (draw, [version]) =>
    String(version) === '6' ? `2001:db8::${draw.characters(HEX, 4)}` : `192.0.2.${draw.between(1, 254)}`,
  isPort: (draw) => String(draw.between(1024, 65535)),
  isMacAddress: (draw) => '02:xx:xx:xx:xx:xx'.replace(/x/g, () => draw.pick(HEX)),
  isHexColor: (draw) => `#${draw.characters(HEX, 6)}`,
  isJson: (draw) => JSON.stringify({ [name(draw)]: draw.n }),
  isBase64: (draw) => btoa(name(draw)),
  isSemVer: (draw) => `1.${draw.between(0, 20)}.${draw.n}`,
  isDateString: day,
  isIso8601: day,
  isMilitaryTime: (draw) => `${draw.between(10, 23)}:${draw.between(10, 59)}`,
  isLatitude: degrees,
  isLongitude: degrees,
  isLatLong: (draw) => `${degrees(draw, [])},${degrees(draw, [])}`,
  isDecimal: (draw) => `${draw.between(1, 999)}.${draw.characters(DIGITS, 2)}`,
  isCurrency: (draw) => `${draw.between(1, 999)}.${draw.characters(DIGITS, 2)}`,
  isPhoneNumber: phone,
  isMobilePhone: phone,
  isEAN: ean,
  isIsbn: ean,
  isStrongPassword: (draw) => `Aa1!${draw.characters(LETTERS, 12)}`,
  isPostalCode: oneOf('10001', 'SW1A 1AA', '1011', 'K1A 0B1', '110001', '1011 AB'),
  isCreditCard: oneOf('4111111111111111', '5555555555554444', '4242424242424242'),
  isIBAN: oneOf('GB82WEST12345698765432', 'DE89370400440532013000', 'NL91ABNA0417164300'),
  isBooleanString: oneOf('true', 'false'),
  isLocale: oneOf('en-US', 'fr-FR', 'ja-JP', 'pt-BR'),
  isTimeZone: oneOf('Europe/Paris', 'Asia/Tokyo', 'America/Lima', 'Africa/Accra'),
  isISO31661Alpha2: oneOf('FR', 'JP', 'PE', 'GH', 'NZ', 'CA'),
  isISO31661Alpha3: oneOf('FRA', 'JPN', 'PER', 'GHA', 'NZL', 'CAN'),
  isISO4217CurrencyCode: oneOf('EUR', 'JPY', 'PEN', 'GHS', 'NZD', 'CAD'),
};

/** Rules that limit the characters, and leave the length free. */
export const alphabets: Readonly<Record<string, string | undefined>> = {
  isAlpha: LETTERS,
  isAlphanumeric: LETTERS + DIGITS,
  isNumberString: DIGITS.slice(1),
  isHexadecimal: HEX,
};

function withCheckDigit(digits: string): string {
  const sum = [...digits].reduce((total, digit, index) => total + Number(digit) * (index % 2 ? 3 : 1), 0);
  return `${digits}${(10 - (sum % 10)) % 10}`;
}
