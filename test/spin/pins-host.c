/* Stands in for LTSmin: searches a plug-in's states breadth first, and holds every step against the matrices and guards. */
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct { int *labels; int group; int por_proviso; } info_t;
typedef struct { unsigned len; const char *data; } chunk;
typedef void (*callback_t)(void *, info_t *, int *, int *);
typedef struct { int rows, columns; char *bits; } matrix_t;
void pins_model_init(void *);

static int slots, labels, *initial, **guards, error_action, chunks;
static const char *label_names[100000];
static matrix_t *reads, *may, *must, *tested, *together, *enabling, *disabling;
static int (*next)(void *, int, int *, callback_t, void *), (*label)(void *, int, int *);

#define IGNORE(name) void name(void) {}
IGNORE(lts_type_validate) IGNORE(lts_type_set_state_name) IGNORE(lts_type_set_state_typeno) IGNORE(GBsetLTStype)
IGNORE(lts_type_set_edge_label_count) IGNORE(lts_type_set_state_label_typeno) IGNORE(lts_type_set_edge_label_name)
IGNORE(lts_type_set_edge_label_typeno) IGNORE(GBsetDMInfo) IGNORE(GBsetNextStateAll) IGNORE(GBsetStateLabelsGroup)
IGNORE(GBsetStateLabelGroupInfo)
#define KEEP(name, variable) void name(void *owner, __typeof__(variable) value) { variable = value; }
KEEP(lts_type_set_state_length, slots) KEEP(lts_type_set_state_label_count, labels) KEEP(GBsetInitialState, initial)
KEEP(GBsetDMInfoRead, reads) KEEP(GBsetDMInfoMayWrite, may) KEEP(GBsetDMInfoMustWrite, must) KEEP(GBsetGuardsInfo, guards)
KEEP(GBsetStateLabelInfo, tested) KEEP(GBsetNextStateLong, next) KEEP(GBsetStateLabelLong, label)
KEEP(GBsetGuardCoEnabledInfo, together) KEEP(GBsetGuardNESInfo, enabling) KEEP(GBsetGuardNDSInfo, disabling)
void *lts_type_create(void) { return NULL; }
int lts_type_put_type(void) { return 0; }
void lts_type_set_state_label_name(void *type, int i, const char *name) { label_names[i] = name; }
int pins_chunk_put(void *model, int type, chunk text) { return strcmp(text.data, "error") ? chunks++ : (error_action = chunks++); }
void dm_create(matrix_t *m, int rows, int columns) { *m = (matrix_t){rows, columns, calloc(rows, columns)}; }
#define AT(m, row, column) (m)->bits[(row) * (m)->columns + (column)]
void dm_set(matrix_t *m, int row, int column) { assert(row < m->rows && column < m->columns); AT(m, row, column) = 1; }

enum { ROOM = 1 << 18, MOST_SUCCESSORS = 256 };
static int *states, count, table[2 * ROOM];

static void insert(const int *state) {
  unsigned hash = 0;
  for (int i = 0; i < slots; i++) hash = (hash + state[i]) * 2654435761u + 1;
  for (hash >>= 13; table[hash]; hash = (hash + 1) % (2 * ROOM))
    if (!memcmp(states + (table[hash] - 1) * slots, state, slots * sizeof(int))) return;
  assert(count < ROOM);
  memcpy(states + count * slots, state, slots * sizeof(int));
  table[hash] = ++count;
}

typedef struct { int count, failed[MOST_SUCCESSORS], *targets; } successors_t;

static void collect(void *context, info_t *info, int *target, int *copied) {
  successors_t *found = context;
  assert(found->count < MOST_SUCCESSORS);
  found->failed[found->count] = info->labels[0] == error_action;
  memcpy(found->targets + slots * found->count++, target, slots * sizeof(int));
}

/* The state with its initial value in every slot outside the row, as the symbolic tool passes it. */
static int *projected(const int *state, matrix_t *m, int row, int *into) {
  for (int i = 0; i < slots; i++) into[i] = AT(m, row, i) ? state[i] : initial[i];
  return into;
}

int main(void) {
  pins_model_init(NULL);
  states = calloc(ROOM, slots * sizeof(int));
  successors_t whole = {.targets = calloc(MOST_SUCCESSORS, slots * sizeof(int))};
  successors_t blind = {.targets = calloc(MOST_SUCCESSORS, slots * sizeof(int))};
  int transitions = 0, deadlocks = 0, error = 0, part[slots], values[labels], *times_true = calloc(labels, sizeof(int));
  insert(initial);
  for (int n = 0; n < count; n++) {
    int *state = states + n * slots, before = transitions;
    for (int i = 0; i < labels; i++) {
      times_true[i] += values[i] = label(NULL, i, state);
      assert(values[i] == label(NULL, i, projected(state, tested, i, part)));
      for (int j = 0; guards && i < together->rows && j < i; j++) assert(AT(together, i, j) || !values[i] || !values[j]);
    }
    for (int group = 0; group < reads->rows; group++) {
      whole.count = blind.count = 0;
      transitions += next(NULL, group, state, collect, &whole);
      next(NULL, group, projected(state, reads, group, part), collect, &blind);
      assert(whole.count == blind.count);
      int enabled = 1;
      for (int i = 1; guards && i <= guards[group][0]; i++) enabled &= values[guards[group][i]];
      assert(!guards || enabled == whole.count);
      for (int k = 0; k < whole.count; k++) {
        int *target = whole.targets + k * slots;
        assert(whole.failed[k] == blind.failed[k]);
        for (int i = 0; i < slots; i++) assert(target[i] == (AT(may, group, i) ? blind.targets[k * slots + i] : state[i]));
        for (int i = 0; i < slots; i++) assert(!AT(must, group, i) || AT(may, group, i));
        for (int i = 0; guards && i < labels; i++)
          assert(label(NULL, i, target) == values[i] || AT(values[i] ? disabling : enabling, i, group));
        error |= whole.failed[k];
        insert(target);
      }
    }
    deadlocks += transitions == before;
  }
  printf("{\"states\": %d, \"transitions\": %d, \"deadlocks\": %d", count + error, transitions, deadlocks + error);
  for (int i = guards ? together->rows : 0; i < labels; i++) printf(", \"%s\": %d", label_names[i], times_true[i]);
  return printf("}\n") < 0;
}
