import { NotFoundException, StreamableFile } from '@nestjs/common';
import type { Request } from 'express';
import { RequestState } from '../context/request-state.js';
import { textReply, type Reply } from '../http/reply.js';
import { Locale } from '../locale/locale.js';
import { formatSize, PICTURE_TYPES } from '../model/upload.js';
import { fileReply } from '../pipeline/file-reply.js';
import { prepareResponse } from '../pipeline/send-reply.js';
import { file } from '../results/file-result.js';
import { Settings } from '../settings/settings.js';
import { currentRequest } from '../support/current-request.js';
import type { Services } from '../support/services.js';
import { t } from '../support/translate.js';
import { PageRender } from '../views/page-render.js';
import type { Mailbox } from './mailbox.js';
import type { Address, FinishedMessage } from './message.js';

/** A mail's HTML has no origin, runs no script and loads nothing. Its links open in a new tab. */
const FRAME_POLICY =
  "sandbox allow-popups allow-popups-to-escape-sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:; form-action 'none'; frame-ancestors 'self'";

/** The list with one mail open; with `part`, that mail's HTML or one of its attachments. */
export function answerMailPage(request: Request, services: Services, mailbox: Mailbox): Promise<void> {
  const state = RequestState.of(request, services);
  return currentRequest.run(state, () => answer(state, mailbox));
}

async function answer(state: RequestState, mailbox: Mailbox): Promise<void> {
  const messages = await mailbox.all();
  const [key = [...messages.keys()].at(0), part] = [state.query.first('key'), state.query.first('part')];
  const message = key === undefined ? undefined : messages.get(key);
  if (key !== undefined && !message) throw new NotFoundException(t('That mail is no longer kept.'));
  const reply =
    message && part !== undefined ? partOf(state, message, part) : pageOf(state, mailbox, messages, key);
  const { body } = prepareResponse(state, await reply);
  if (body instanceof StreamableFile) body.getStream().pipe(state.response);
  else state.response.send(body);
}

async function pageOf(
  state: RequestState,
  { url }: Mailbox,
  messages: ReadonlyMap<string, FinishedMessage>,
  openKey?: string,
): Promise<Reply> {
  const [locale, settings] = [state.services.get(Locale), state.services.get(Settings)];
  const listed = (addresses: (Address | undefined)[]): string =>
    addresses
      .flatMap((each) => (each?.name ? `${each.name} <${each.address}>` : (each?.address ?? [])))
      .join(', ');
  const mails = [...messages].map(
    ([key, { subject, date, from, to, cc, bcc, replyTo, text, html, attachments }]) => ({
      ...{
        subject,
        date,
        text,
        isOpen: key === openKey,
        url: `${url}?key=${key}`,
        hasHtml: html !== undefined,
      },
      to: listed(to),
      headers: [
        [t('From'), listed([from]) || settings.get('MAIL_FROM')],
        [t('To'), listed(to)],
        [t('Cc'), listed(cc)],
        [t('Bcc'), listed(bcc)],
        [t('Reply to'), listed([replyTo])],
      ].filter(([, value]) => value),
      files: attachments.flatMap(({ name, bytes, contentId }, part) =>
        contentId ? [] : { name, part, size: formatSize(bytes.length, locale) },
      ),
    }),
  );
  const model = {
    mails,
    open: mails.find(({ isOpen }) => isOpen),
    isSending: Boolean(settings.get('SMTP_URL')),
  };
  const page = new PageRender({ state, routeValues: {}, viewData: {} });
  return textReply(200, 'text/html', await page.render('purlin/mail', model, false));
}

async function partOf(
  state: RequestState,
  { html = '', attachments }: FinishedMessage,
  part: string,
): Promise<Reply> {
  if (part !== 'html') {
    const attachment = /^\d+$/.test(part) && attachments.at(Number(part));
    if (!attachment) throw new NotFoundException(t('There is no such file.'));
    const { name, type = '', bytes } = attachment;
    return fileReply(
      state,
      file(bytes, {
        name,
        type: type || undefined,
        inline: [...PICTURE_TYPES, 'application/pdf'].includes(type),
      }),
    );
  }
  const shown = attachments.reduce(
    (markup, { contentId, type, bytes }) =>
      contentId
        ? markup.replaceAll(
            `cid:${contentId}`,
            `data:${type};base64,${Buffer.from(bytes).toString('base64')}`,
          )
        : markup,
    html,
  );
  const reply = textReply(200, 'text/html', `${shown}<base target="_blank">`);
  return {
    ...reply,
    headers: { ...reply.headers, 'Content-Security-Policy': FRAME_POLICY, 'X-Frame-Options': 'SAMEORIGIN' },
  };
}
