#include "shop/bounds/one_machine.h"

#include <stdlib.h>

/* The longest tail is at the top. */
typedef struct {
  Piece *pieces;
  size_t count;
} Heap;

static void heap_push(Heap *heap, Piece piece) {
  size_t at = heap->count++;
  for (; at > 0 && heap->pieces[(at - 1) / 2].tail < piece.tail; at = (at - 1) / 2)
    heap->pieces[at] = heap->pieces[(at - 1) / 2];
  heap->pieces[at] = piece;
}

static void heap_pop(Heap *heap) {
  Piece last = heap->pieces[--heap->count];
  size_t at = 0;
  for (size_t child = 1; child < heap->count; child = 2 * at + 1) {
    if (child + 1 < heap->count && heap->pieces[child + 1].tail > heap->pieces[child].tail)
      child++;
    if (heap->pieces[child].tail <= last.tail)
      break;
    heap->pieces[at] = heap->pieces[child];
    at = child;
  }
  heap->pieces[at] = last;
}

static int by_head(const void *first, const void *second) {
  const Piece *a = first;
  const Piece *b = second;
  return (a->head > b->head) - (a->head < b->head);
}

/* Jackson's rule: of the pieces that have arrived, work on the one with the longest tail. The heap
 * grows in the room that they leave. */
Time one_machine_bound(const Calendar *calendar, Piece *pieces, size_t count) {
  qsort(pieces, count, sizeof *pieces, by_head);
  Heap waiting = {pieces, 0};
  Time now = 0;
  Time bound = 0;

  for (size_t arrived = 0; arrived < count || waiting.count > 0;) {
    if (waiting.count == 0)
      now = pieces[arrived].head;
    while (arrived < count && pieces[arrived].head <= now)
      heap_push(&waiting, pieces[arrived++]);

    Piece *urgent = &waiting.pieces[0];
    Time stint = urgent->work;
    if (arrived < count)
      stint = time_earlier(stint, pieces[arrived].head - now);
    now += stint;
    urgent->work -= stint;

    if (urgent->work == 0) {
      bound = time_later(bound, calendar_open_reached_at(calendar, now) + urgent->tail);
      heap_pop(&waiting);
    }
  }
  return bound;
}
