/** Its message is for the user. */
export class RequestFailure extends Error {
  constructor(text, signInUrl) {
    super(text);
    this.signInUrl = signInUrl;
  }
}
