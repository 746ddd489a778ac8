import { ForbiddenException, Injectable } from '@nestjs/common';
import type { RequestState } from '../context/request-state.js';
import { pooledRandom, randomToken, Signer } from '../http/signer.js';
import { Annotation, type ScopedDecorator } from '../routing/annotation.js';
import { t } from '../support/translate.js';

export const TOKEN_FIELD = '_csrf';
/** Tells one showing of a form from another, so that a repeat of it can be known. */
export const NONCE_FIELD = '_nonce';
const TOKEN_HEADER = 'X-CSRF-Token';
const COOKIE = 'purlin.antiforgery';
const PURPOSE = 'antiforgery/1';

export const antiforgeryExemptions = new Annotation<true>();

/** For requests that no browser sends with its cookies, such as a webhook's, which must prove themselves otherwise. */
export function IgnoreAntiforgeryToken(): ScopedDecorator {
  return antiforgeryExemptions.decorator(true);
}

/** A token is a signature over a random cookie and the user, so it needs no session and suits no one else. */
@Injectable()
export class Antiforgery {
  private standIn?: string;

  constructor(private readonly signer: Signer) {}

  /** What views write in place of the token. It is filled in on the way out, so a cached page holds nobody's. */
  get placeholder(): string {
    return (this.standIn ??= this.signer.sign('antiforgery-placeholder', ''));
  }

  fillIn(body: string, state: RequestState): string {
    if (!body.includes(this.placeholder)) return body;
    state.sendsToken = true;
    let cookie = state.cookies.get(COOKIE);
    if (!cookie) state.cookies.set(COOKIE, (cookie = randomToken()));
    // A new salt each time, so that compressing the page tells an eavesdropper nothing.
    const salt = pooledRandom(9, 'base64url');
    return body.replaceAll(
      this.placeholder,
      `${salt}.${this.signer.sign(PURPOSE, signedText(salt, cookie, state))}`,
    );
  }

  check(state: RequestState): void {
    const cookie = state.cookies.get(COOKIE);
    const token = state.request.get(TOKEN_HEADER) ?? state.body.first(TOKEN_FIELD);
    if (!token) {
      throw new ForbiddenException(
        t("The request has no anti-forgery token. Send the form's {field} field, or its value as {header}.", {
          field: TOKEN_FIELD,
          header: TOKEN_HEADER,
        }),
      );
    }
    const [salt, signature = ''] = token.split('.');
    if (!cookie || !this.signer.verify(PURPOSE, signedText(salt, cookie, state), signature)) {
      throw new ForbiddenException(
        t(
          'This form has expired, because the sign-in changed or cookies are blocked. Reload its page and try again.',
        ),
      );
    }
  }
}

function signedText(salt: string, cookie: string, { user }: RequestState): string {
  return JSON.stringify([salt, cookie, user && String(user.id)]);
}
