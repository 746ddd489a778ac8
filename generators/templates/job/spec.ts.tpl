<% if not options.cron %>
import { Jobs } from 'purlin';
<% endif %>
import { testApp } from 'purlin/testing';
<%= imports() %>

describe(<%= job.name | literal %>, () => {
  const app = testApp(<%= use(appModule) %>);

<% if options.cron %>
  it('runs on its schedule', async () => {
    await app.clock.advance({ <%= wait %> });

    expect(await app.runJobs()).toContainEqual({ name: <%= use(job) %>.name });
  });
<% else %>
  it('runs once it is enqueued', async () => {
    await app.get(Jobs).enqueue(<%= use(job) %>, { id: 1 });

    expect(await app.runJobs()).toContainEqual({ name: <%= use(job) %>.name });
  });
<% endif %>
});
