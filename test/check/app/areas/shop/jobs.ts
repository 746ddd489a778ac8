import { Job } from 'purlin';

@Job({ cron: '0 2 * * *' })
export class Tidy {
  run() {}
}

@Job()
export class Forgotten extends Tidy {} // ! Forgotten: never runs. Add it to the providers

@Job({ cron: 'nightly' })
export class Unclear extends Tidy {} // ! Unclear: "nightly", cannot be read
