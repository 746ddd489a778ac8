import { Controller, Get, Post } from '@nestjs/common';
import { Authorize, FromQuery, FromRoute, JobMonitor, redirectToAction, view } from 'purlin';

@Authorize({ roles: ['Admin'] })
@Controller('jobs')
export class JobsController {
  constructor(private readonly jobs: JobMonitor) {}

  @Get()
  async index(@FromQuery('state', { optional: true }) state?: string, @FromQuery('page', { optional: true }) page?: number) {
    return view(await this.jobs.overview(state, page), { name: 'job-queue' });
  }

  @Post(':id/retry')
  async retry(@FromRoute('id') id: string) {
    await this.jobs.retry(id);
    return redirectToAction(JobsController, 'index').notice('The job will run in a moment.');
  }

  @Post(':id/cancel')
  async cancel(@FromRoute('id') id: string) {
    await this.jobs.cancel(id);
    return redirectToAction(JobsController, 'index').notice('The job is cancelled.');
  }

  @Post('retry-failed')
  async retryFailed() {
    await this.jobs.retryFailed();
    return redirectToAction(JobsController, 'index').notice('The failed jobs will run again.');
  }

  @Post('schedules/:name/run')
  async runSchedule(@FromRoute('name') name: string) {
    await this.jobs.runSchedule(name);
    return redirectToAction(JobsController, 'index').notice('The job will run in a moment.');
  }
}
