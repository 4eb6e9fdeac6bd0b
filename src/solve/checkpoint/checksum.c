#include "solve/checkpoint/checksum.h"

static const uint32_t POLYNOMIAL = 0xEDB88320;

void ps_checksum_prepare(ps_checksum_table *table) {
  for (uint32_t byte = 0; byte < 256; byte++) {
    uint32_t sum = byte;
    for (int later = 0; later < 8; later++) {
      for (int bit = 0; bit < 8; bit++) sum = sum >> 1 ^ (sum & 1 ? POLYNOMIAL : 0);
      table->step[later][byte] = sum;
    }
  }
}

uint32_t ps_checksum(const ps_checksum_table *table, uint32_t sum, const char *bytes, size_t size) {
  const unsigned char *at = (const unsigned char *)bytes;
  const uint32_t(*step)[256] = table->step;
  sum = ~sum;
  for (; size >= 8; size -= 8, at += 8)
    sum = step[7][(sum ^ at[0]) & 255] ^ step[6][(sum >> 8 ^ at[1]) & 255] ^
          step[5][(sum >> 16 ^ at[2]) & 255] ^ step[4][sum >> 24 ^ at[3]] ^ step[3][at[4]] ^
          step[2][at[5]] ^ step[1][at[6]] ^ step[0][at[7]];
  for (; size > 0; size--) sum = sum >> 8 ^ step[0][(sum ^ *at++) & 255];
  return ~sum;
}
