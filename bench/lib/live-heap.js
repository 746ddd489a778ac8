// Loaded into a server, which then answers SIGUSR2 with a line in its log: what its heap holds once garbage is collected.
process.on('SIGUSR2', () => {
  globalThis.gc();
  console.log(`Live heap: ${process.memoryUsage().heapUsed / 2 ** 20}`);
});
