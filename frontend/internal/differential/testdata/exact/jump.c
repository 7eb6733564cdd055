/* Small numbers in pointers, and the computed goto that rests on them. */
#include <stdint.h>
#include "digest.h"

static void *boxes[7];

static int run(const char *code) {
  static void *const op[] = {&&halt, &&inc, &&twice, &&back};
  int x = 0, turns = 0;
  goto *op[*code++];
inc:
  x++;
  goto *op[*code++];
twice:
  x *= 2;
  goto *op[*code++];
back:
  if (turns++ < 9) code -= 3;
  goto *op[*code++];
halt:
  return x;
}

int main(void) {
  int numbers[] = {0, 1, 2, 4095, -1, -2, -4095};
  for (int i = 0; i < 7; i++) boxes[i] = (void *)(intptr_t)numbers[i];
  for (int i = 0; i < 7; i++) {
    see((intptr_t)boxes[i]), see((uintptr_t)boxes[i]), see((unsigned char)(uintptr_t)boxes[i]), see((long long)boxes[i]);
    see(!boxes[i]), see(boxes[i] == (void *)-1), see(boxes[i] == numbers), see((void *)main != boxes[i]);
    for (int j = 0; j < 7; j++) {
      see(boxes[i] == boxes[j]), see((char *)boxes[i] - (char *)boxes[j]);
      if ((numbers[i] < 0) == (numbers[j] < 0)) see(boxes[i] < boxes[j]);
    }
  }
  see(run("\1\2\3\1"));
  REPORT(digest);
}
