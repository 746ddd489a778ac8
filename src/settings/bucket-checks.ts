const BUCKET_URL = /^https?:\/\/[^/?#@\s]+(\/[\w~-][\w.~-]*)*\/?$/;

/** Purlin has no default host, and looks for keys nowhere else. `prefix` starts the names of the bucket's settings. */
export function problemsWithBucket(get: (name: string) => string | undefined, prefix: string): string[] {
  const name = `${prefix}FILE_STORAGE`;
  const url = /^s3:(.+)/s.exec(get(name) ?? '')?.[1];
  if (url === undefined) return [];
  const problems = ['S3_ACCESS_KEY_ID', 'S3_SECRET_ACCESS_KEY']
    .filter((key) => !get(prefix + key))
    .map((key) => `${name} names a bucket, and so needs ${prefix}${key} too.`);
  for (const key of ['S3_ACCESS_KEY_ID', 'S3_SECRET_ACCESS_KEY', 'S3_REGION']) {
    if (/[^!-~]/.test(get(prefix + key) ?? ''))
      problems.push(`${prefix}${key} must have no spaces, line breaks or characters beyond ASCII.`);
  }
  // The message leaves out the value, which may hold a key.
  if (!BUCKET_URL.test(url) || !URL.canParse(url)) {
    problems.unshift(
      `${name} must look like s3:https://s3.example.com/bucket or s3:https://bucket.s3.example.com, with no keys in it.`,
    );
  }
  return problems;
}
