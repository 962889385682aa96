/* Load for a CoAP server on 127.0.0.1. Every mode stops by itself, and prints its figures as JSON.
 *
 *   load get        PORT SECONDS PATH CLIENTS   each client asks again as soon as it is answered
 *   load tcp        PORT SECONDS PATH CLIENTS   the same over TCP
 *   load dtls       PORT SECONDS PATH CLIENTS   the same over DTLS, as "bench" with $BENCH_KEY and OpenSSL's $BENCH_SUITE
 *   load handshakes PORT SECONDS PATH           connects, asks once and closes, over and over
 *   load probe      PORT SECONDS PATH           one client that pauses between requests, for latency
 *   load observe    PORT SECONDS PATH CLIENTS   one observation for each client
 *   load flood      PORT SECONDS PATH PUT_PATH  GETs and PUTs, each from a new address, without waiting
 *   load echo       PORT SECONDS                a server that does nothing but answer
 */
#define _GNU_SOURCE
#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <openssl/ssl.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

enum { GET = 1, PUT = 3, CONTENT = 0x45, CSM = 0xe1, ETAG = 4, OBSERVE = 6, URI_PATH = 11, PLAIN = -1 };
enum { LONGEST_RUN = 600, MOST_FRAMES = 4096, SLOWEST_US = 100000, ECHOED_BYTES = 780 };

struct client { int fd, registered; SSL *tls; uint16_t id; double asked; };
struct frame { uint64_t tag; long arrivals; double first; };

static int port, ready, over_tcp;
static double seconds;
static const char *path;
static SSL_CTX *dtls;
static long latencies[SLOWEST_US + 1];

static double now(void) {
  struct timespec t;
  clock_gettime(CLOCK_MONOTONIC, &t);
  return t.tv_sec + t.tv_nsec * 1e-9;
}

static void require(int holds, const char *what) {
  if (!holds) perror(what), exit(1);
}

static struct sockaddr_in loopback(uint32_t host, int number) {
  return (struct sockaddr_in){AF_INET, htons(number), {htonl(0x7f000000 | host)}, {0}};
}

static unsigned give_key(SSL *, const char *, char *identity, unsigned, unsigned char *key, unsigned room) {
  strcpy(identity, "bench");
  return snprintf((char *)key, room, "%s", getenv("BENCH_KEY"));
}

static void use_dtls(void) {
  require(getenv("BENCH_KEY") && getenv("BENCH_SUITE"), "BENCH_KEY and BENCH_SUITE");
  dtls = SSL_CTX_new(DTLS_client_method());
  SSL_CTX_set_cipher_list(dtls, getenv("BENCH_SUITE"));
  SSL_CTX_set_psk_client_callback(dtls, give_key);
}

/* Reads a TCP frame, and rewrites its head as a datagram's: the code, then the token in place of the message id.
 * Only one request is open at a time, so nothing follows the frame. */
static int hear_frame(struct client *c, uint8_t *message) {
  int size = 0, extra = 0, whole = 2;
  while (size < whole) {
    int got = recv(c->fd, message + size, 2048 - size, 0);
    require(got > 0, "connection");
    size += got;
    int length = message[0] >> 4;
    extra = length < 13 ? 0 : length - 12;
    if (extra && size > extra) length = extra == 1 ? 13 + message[1] : 269 + (message[1] << 8 | message[2]);
    whole = 2 + extra + (message[0] & 15) + length;
  }
  memmove(message + 1, message + 1 + extra, 3);
  return size;
}

static void exchange_capabilities(struct client *c) {
  uint8_t message[2048];
  setsockopt(c->fd, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
  send(c->fd, (uint8_t[]){0, CSM}, 2, 0);
  require(hear_frame(c, message) && message[1] == CSM, "capabilities");
}

/* Sends the code and the options of a datagram with a one-byte token as a TCP frame, whose token is the message id. */
static void send_frame(struct client *c, const uint8_t *datagram, int size) {
  int length = size - 5, head = length < 13 ? 1 : 2;
  require(length < 269, "path too long");
  uint8_t frame[512] = {(length < 13 ? length : 13) << 4 | 2, length - 13};
  memcpy(frame + head, datagram + 1, 3), memcpy(frame + head + 3, datagram + 5, length);
  send(c->fd, frame, head + 3 + length, 0);
}

/* Each client is a host of its own, so that no request looks like a repetition of another's. */
static struct client dial(void) {
  static uint32_t hosts;
  struct sockaddr_in own = loopback(2 + (getpid() * 100003u + hosts++) % 0xfffff0, 0), server = loopback(1, port);
  struct client c = {.fd = socket(AF_INET, over_tcp ? SOCK_STREAM : SOCK_DGRAM, 0)};
  require(!bind(c.fd, (void *)&own, sizeof own) && !connect(c.fd, (void *)&server, sizeof server), "socket");
  setsockopt(c.fd, SOL_SOCKET, SO_RCVTIMEO, &(struct timeval){2, 0}, sizeof(struct timeval));
  if (over_tcp) exchange_capabilities(&c);
  if (dtls) {
    BIO *wire = BIO_new_dgram(c.fd, BIO_NOCLOSE);
    BIO_ctrl_set_connected(wire, &server);
    SSL_set_bio(c.tls = SSL_new(dtls), wire, wire);
    require(SSL_connect(c.tls) == 1, "handshake");
  }
  return c;
}

static void hang_up(struct client *c) {
  if (c->tls) SSL_shutdown(c->tls), SSL_free(c->tls);
  close(c->fd);
}

static void ask(struct client *c, int method, const char *target, int observe, const char *body) {
  c->id++;
  uint8_t message[512] = {0x41, method, c->id >> 8, c->id, 'b'};
  int size = 5, previous = 0;
  if (observe != PLAIN) message[size++] = OBSERVE << 4 | 1, message[size++] = observe, previous = OBSERVE;
  for (int length; *target && target[1]; target += 1 + length, previous = URI_PATH) {
    length = strcspn(target + 1, "/");
    require(length < 13 && size < 400, "path too long");
    message[size++] = (URI_PATH - previous) << 4 | length;
    memcpy(message + size, target + 1, length), size += length;
  }
  if (body) size += sprintf((char *)message + size, "\xff%s", body);
  c->asked = now();
  if (c->tls) SSL_write(c->tls, message, size);
  else if (over_tcp) send_frame(c, message, size);
  else send(c->fd, message, size, 0);
}

static int hear(struct client *c, uint8_t *message) {
  if (over_tcp) return hear_frame(c, message);
  return c->tls ? SSL_read(c->tls, message, 2048) : recv(c->fd, message, 2048, 0);
}

/* Notes the latency of a good answer to the last request. */
static int answered(struct client *c) {
  uint8_t message[2048];
  if (hear(c, message) < 5 || message[1] != CONTENT || (message[2] << 8 | message[3]) != c->id) return 0;
  double us = (now() - c->asked) * 1e6;
  return ++latencies[us < SLOWEST_US ? (int)us : SLOWEST_US], 1;
}

static int quantile(long total, double share) {
  int us = 0;
  for (long below = 0; us < SLOWEST_US && (below += latencies[us]) < share * total;) us++;
  return us;
}

static int report(long good, long bad) {
  printf("{\"rate\": %.0f, \"bad\": %ld, \"p99_us\": %d}\n", good / seconds, bad, quantile(good, 0.99));
  return !good;
}

static void join(struct client *c) {
  *c = dial();
  epoll_ctl(ready, EPOLL_CTL_ADD, c->fd, &(struct epoll_event){EPOLLIN, {c}});
}

static struct client *crowd(int count) {
  struct rlimit files;
  getrlimit(RLIMIT_NOFILE, &files), files.rlim_cur = files.rlim_max, setrlimit(RLIMIT_NOFILE, &files);
  struct client *all = calloc(count, sizeof *all);
  ready = epoll_create1(0);
  for (int i = 0; i < count; i++) join(all + i);
  return all;
}

static int get(int count) {
  struct client *all = crowd(count);
  struct epoll_event events[64];
  long good = 0, bad = 0;
  for (double end = now() + seconds, check = 0; now() < end;) {
    for (int i = 0; now() > check && i < count; i++)
      if (over_tcp ? !all[i].id : now() - all[i].asked > 1) bad += all[i].id != 0, ask(all + i, GET, path, PLAIN, NULL);
    if (now() > check) check = now() + 0.5;
    for (int i = 0, n = epoll_wait(ready, events, 64, 100); i < n; i++) {
      struct client *c = events[i].data.ptr;
      answered(c) ? good++ : bad++;
      if (c->id == UINT16_MAX) hang_up(c), join(c);
      ask(c, GET, path, PLAIN, NULL);
    }
  }
  for (int i = 0; i < count; i++) hang_up(all + i);
  return report(good, bad);
}

static int one_at_a_time(int pause_us) {
  long good = 0, bad = 0;
  for (double end = now() + seconds; now() < end;) {
    struct client c = dial();
    ask(&c, GET, path, PLAIN, NULL);
    answered(&c) ? good++ : bad++;
    hang_up(&c);
    if (pause_us) usleep(pause_us);
  }
  return report(good, bad);
}

/* Takes one notification and acknowledges it; gives its ETag, which tells the frames apart. */
static uint64_t notified(struct client *c) {
  uint8_t message[2048];
  uint64_t tag = 0;
  int size = hear(c, message), number = 0;
  if (size < 6 || message[1] != CONTENT) return 0;
  if (message[0] >> 4 == 4) send(c->fd, (uint8_t[]){0x60, 0, message[2], message[3]}, 4, 0);
  for (int at = 5; at < size && number < OBSERVE && message[at] < 0xd0; at += 1 + (message[at] & 15)) {
    number += message[at] >> 4;
    if (number == ETAG && (message[at] & 15) <= 8) memcpy(&tag, message + at + 1, message[at] & 15);
    c->registered |= number == OBSERVE;
  }
  return tag;
}

static int observe(int count) {
  static struct frame frames[MOST_FRAMES];
  struct client *all = crowd(count);
  struct epoll_event events[64];
  int known = 0, registered = 0, counted = 0, asked = 0;
  long arrivals = 0;
  /* The count begins once everyone has had time to register, and late arrivals get a second after its end. */
  double begun = now(), from = begun + 3, to = from + seconds, again = 0;
  while (now() < to + 1) {
    for (; asked < count && asked < (now() - begun) * count / 1.5; asked++) ask(all + asked, GET, path, 0, NULL);
    for (int i = 0; now() > again && i < asked; i++)
      if (!all[i].registered && now() - all[i].asked > 0.5) ask(all + i, GET, path, 0, NULL);
    if (now() > again) again = now() + 0.25;
    for (int i = 0, n = epoll_wait(ready, events, 64, 2); i < n; i++) {
      uint64_t tag = notified(events[i].data.ptr);
      int at = known - 1;
      while (at >= 0 && frames[at].tag != tag) at--;
      if (at < 0 && tag && known < MOST_FRAMES) frames[at = known++] = (struct frame){tag, 0, now()};
      if (at >= 0) frames[at].arrivals++;
    }
  }
  for (int i = 0; i < known; i++)
    if (frames[i].first >= from && frames[i].first < to) counted++, arrivals += frames[i].arrivals;
  for (int i = 0; i < count; i++) registered += all[i].registered, ask(all + i, GET, path, 1, NULL), usleep(20);
  printf("{\"registered\": %d, \"frames\": %d, \"arrivals\": %ld}\n", registered, counted, arrivals);
  return !counted;
}

static int flood(const char *put_path) {
  long sent = 0;
  for (double end = now() + seconds; now() < end; sent++) {
    struct client c = dial();
    char value[16];
    sprintf(value, "%ldms", 100 + sent % 997);
    ask(&c, sent % 10 ? GET : PUT, sent % 10 ? path : put_path, PLAIN, sent % 10 ? NULL : value);
    hang_up(&c);
  }
  return printf("{\"sources\": %ld}\n", sent) < 0;
}

static int echo(void) {
  struct sockaddr_in own = loopback(1, port), peer;
  int fd = socket(AF_INET, SOCK_DGRAM, 0);
  uint8_t message[2048] = {0};
  require(!bind(fd, (void *)&own, sizeof own), "bind");
  for (socklen_t size = sizeof peer; recvfrom(fd, message, 16, 0, (void *)&peer, &size) >= 0;) {
    int token = message[0] & 7;
    message[0] = 0x60 | token, message[1] = CONTENT, message[4 + token] = 0xff;
    sendto(fd, message, ECHOED_BYTES, 0, (void *)&peer, size);
  }
  return 1;
}

int main(int count, char **words) {
  const char *mode = count > 3 && atof(words[3]) >= 1 && atof(words[3]) <= LONGEST_RUN ? words[1] : "";
  if (*mode) port = atoi(words[2]), seconds = atof(words[3]), path = words[4], alarm(seconds + 30);
  if (count == 4 && !strcmp(mode, "echo")) return echo();
  if (count == 5 && !strcmp(mode, "probe")) return one_at_a_time(3000);
  if (count == 5 && !strcmp(mode, "handshakes")) return use_dtls(), one_at_a_time(0);
  if (count == 6 && !strcmp(mode, "get")) return get(atoi(words[5]));
  if (count == 6 && !strcmp(mode, "tcp")) return over_tcp = 1, get(atoi(words[5]));
  if (count == 6 && !strcmp(mode, "dtls")) return use_dtls(), get(atoi(words[5]));
  if (count == 6 && !strcmp(mode, "observe")) return observe(atoi(words[5]));
  if (count == 6 && !strcmp(mode, "flood")) return flood(words[5]);
  return fputs("usage: see the top of load.c\n", stderr), 2;
}
