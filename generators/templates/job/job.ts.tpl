import { Logger } from '@nestjs/common';
import { Job } from 'purlin';

<% if options.cron %>
@Job({ attempts: 5, cron: <%= options.cron | literal %> })
export class <%= job.name %> {
  private readonly logger = new Logger(<%= job.name %>.name);

  // It runs as nobody, with no restrictions. Inject the repositories that it needs.
  async run() {
    this.logger.log('Running on schedule.');
  }
}
<% else %>
export interface <%= job.name %>Payload {
  id: number;
}

@Job({ attempts: 5 })
export class <%= job.name %> {
  private readonly logger = new Logger(<%= job.name %>.name);

  // It runs as whoever enqueued it, and may run again after a failure. Inject the repositories that it needs.
  async run(payload: <%= job.name %>Payload) {
    this.logger.log(`Running for ${payload.id}.`);
  }
}
<% endif %>
