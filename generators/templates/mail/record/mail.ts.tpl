<% set Model = use(model) %>
<% set record = variable(model.name) %>
import { Injectable } from '@nestjs/common';
import { type ComposedMail, Mailable, <%= "pdf, " if attachesPdf else "" %>t } from 'purlin';
<%= imports() %>

@Injectable()
export class <%= mail.name %> extends Mailable {
  compose(<%= record %>: <%= Model %><%= "" if recipient else ", to: string" %>): ComposedMail {
    return {
      to<%= (": " + record + "." + recipient) if recipient else "" %>,
      subject: t(<%= subject | literal %>),
<% if attachesPdf %>
      attachments: [pdf(<%= record %>)],
<% endif %>
    };
  }
}
