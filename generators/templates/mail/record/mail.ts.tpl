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
<% if number %>
<% set value = record + "." + number.name %>
      subject: <% if not number.required %><%= value %> ? <% endif %>t(<%= (subject + " {number}") | literal %>, { number: <%= value %> })<% if not number.required %> : t(<%= subject | literal %>)<% endif %>,
<% else %>
      subject: t(<%= subject | literal %>),
<% endif %>
<% if attachesPdf %>
      attachments: [pdf(<%= record %>)],
<% endif %>
    };
  }
}
