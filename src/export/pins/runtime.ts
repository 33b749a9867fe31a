// The parts of a plug-in that are the same for every model.

/** It declares what it uses of LTSmin, so that a plug-in compiles where LTSmin's headers are not installed. */
export const INTERFACE = `#include <stdlib.h>
#include <string.h>

typedef struct { int *labels; int group; int por_proviso; } transition_info_t;
typedef struct { unsigned len; const char *data; } chunk;
typedef void (*callback_t)(void *context, transition_info_t *info, int *target, int *copied);
enum { CHUNK = 2, BOOLEAN = 4, INTEGER = 6 };
enum { ALL_LABELS, GUARD_LABELS };

void *lts_type_create(void);
int lts_type_put_type(void *, const char *, int, int *);
void lts_type_set_state_length(void *, int), lts_type_validate(void *);
void lts_type_set_state_name(void *, int, const char *), lts_type_set_state_typeno(void *, int, int);
void lts_type_set_state_label_count(void *, int), lts_type_set_edge_label_count(void *, int);
void lts_type_set_state_label_name(void *, int, const char *), lts_type_set_state_label_typeno(void *, int, int);
void lts_type_set_edge_label_name(void *, int, const char *), lts_type_set_edge_label_typeno(void *, int, int);
void dm_create(void *, int, int), dm_set(void *, int, int);
int pins_chunk_put(void *, int, chunk);
void GBsetLTStype(void *, void *), GBsetInitialState(void *, int *), GBsetStateLabelInfo(void *, void *);
void GBsetDMInfo(void *, void *), GBsetDMInfoRead(void *, void *);
void GBsetDMInfoMayWrite(void *, void *), GBsetDMInfoMustWrite(void *, void *);
void GBsetNextStateLong(void *, int (*)(void *, int, int *, callback_t, void *));
void GBsetNextStateAll(void *, int (*)(void *, int *, callback_t, void *));
void GBsetStateLabelLong(void *, int (*)(void *, int, int *));
void GBsetStateLabelsGroup(void *, void (*)(void *, int, int *, int *));
void GBsetStateLabelGroupInfo(void *, int, void *), GBsetGuardsInfo(void *, void *);
void GBsetGuardCoEnabledInfo(void *, void *), GBsetGuardNESInfo(void *, void *), GBsetGuardNDSInfo(void *, void *);`;

const COMPARISONS = { eq: "==", ne: "!=", lt: "<", le: "<=", gt: ">", ge: ">=", band: "&", bor: "|", bxor: "^" };

export const PRELUDE = `#define OPERATION static inline __attribute__((unused, always_inline)) int
${Object.entries(COMPARISONS)
  .map(([name, operator]) => `OPERATION ${name}(int a, int b) { return a ${operator} b; }`)
  .join("\n")}
OPERATION add(unsigned a, unsigned b) { return a + b; }
OPERATION sub(unsigned a, unsigned b) { return a - b; }
OPERATION mul(unsigned a, unsigned b) { return a * b; }
OPERATION shl(unsigned a, int b) { return a << (b & 31); }
OPERATION shr(int a, int b) { return a >> (b & 31); }
OPERATION pick(int test, int a, int b) { return test ? a : b; }
OPERATION to_byte(int a) { return a & 255; }
OPERATION to_int(int a) { return (short)a; }
/* These may fail. Functions that are called, unlike operands, never run interleaved. */
OPERATION fail(int *f) { *f = 1; return 0; }
OPERATION within(int a, int min, int max, int *f) { return min <= a && a <= max ? a : fail(f); }
OPERATION quot(int a, int b, int *f) { return b == 0 ? fail(f) : b == -1 ? sub(0, a) : a / b; }
OPERATION rem(int a, int b, int *f) { return b == 0 ? fail(f) : b == -1 ? 0 : a % b; }

enum { BLOCKED, ENABLED, FAILS };
/* A group pairs with the edges of the property that have its channel. A watcher needs none. */
enum { WATCHER = -2, NO_CHANNEL = -1 };
/* Each list ends with -1. */
#define LIST(...) (const int[]){__VA_ARGS__}
typedef struct { int (*test)(const int *); int (*fire)(int *); int channel; } edge_t;
typedef struct { edge_t code; const int *read, *may_write, *must_write, *guards, *enters, *leaves; } group_t;
/* A guard that tests a control state has its slot. */
typedef struct { const char *name; int (*test)(const int *); const int *read; int control; } label_t;`;

export const NEXT_STATE = `char pins_plugin_name[] = "fencepost";
static int step_action, error_action;

/* The distributed tool writes a trace for each violation in a level. With -DFIRST_ONLY, a rank shows it one of a kind. */
static int is_news(int *told) {
#ifdef FIRST_ONLY
  return !*told && (*told = 1);
#else
  return told != NULL;
#endif
}

/* A step that fails stays in its state, and bears the action "error". */
static int emit(int group, int failed, int *source, int *target, callback_t callback, void *context) {
  static int told;
  int action = failed && is_news(&told) ? error_action : step_action;
  transition_info_t info = {&action, group, 0};
  if (failed) memcpy(target, source, SLOTS * sizeof(int));
  callback(context, &info, target, NULL);
  return 1;
}

static int next_long(void *model, int group, int *source, callback_t callback, void *context) {
  const edge_t *step = &groups[group].code;
  int target[SLOTS], count = 0, status = step->test(source);
  (void)model;
  if (status == BLOCKED) return 0;
  if (step->channel == WATCHER) return emit(group, 1, source, target, callback, context);
  for (const edge_t *edge = edges; edge->test; edge++) {
    int own = edge->channel == step->channel ? edge->test(source) : BLOCKED;
    if (own == BLOCKED) continue;
    memcpy(target, source, sizeof target);
    int failed = status == FAILS || own == FAILS || step->fire(target) || edge->fire(target);
    count += emit(group, failed, source, target, callback, context);
  }
  return count;
}

static int next_all(void *model, int *source, callback_t callback, void *context) {
  int count = 0;
  for (int group = 0; group < GROUPS; group++) count += next_long(model, group, source, callback, context);
  return count;
}

static int label_long(void *model, int label, int *state) {
  static int told;
  (void)model;
  return labels[label].test(state) == ENABLED || (label == VALID_END && !is_news(&told));
}

static void label_group(void *model, int which, int *state, int *values) {
  for (int i = 0; i < (which == GUARD_LABELS ? GUARDS : LABELS); i++) values[i] = label_long(model, i, state);
}`;

export const SET_UP = `/* LTSmin's matrix_t takes less than this. */
static void *matrix(int rows, int columns) {
  void *made = calloc(1, 512);
  dm_create(made, rows, columns);
  return made;
}

static void set_row(void *in, int row, const int *list) {
  while (*list >= 0) dm_set(in, row, *list++);
}

static int has(const int *list, int item) {
  while (*list >= 0 && *list != item) list++;
  return *list >= 0;
}

/* The length and then the items: those of the list, or the first numbers. */
static int *counted(const int *list, int length) {
  while (list && list[length] >= 0) length++;
  int *made = calloc(length + 1, sizeof(int));
  for (made[0] = 0; made[0] < length; made[0]++) made[made[0] + 1] = list ? list[made[0]] : made[0];
  return made;
}

static void set_types(void *model) {
  void *type = lts_type_create();
  int integer = lts_type_put_type(type, "int", INTEGER, NULL), boolean = lts_type_put_type(type, "bool", BOOLEAN, NULL);
  int action = lts_type_put_type(type, "action", CHUNK, NULL);
  lts_type_set_state_length(type, SLOTS);
  for (int i = 0; i < SLOTS; i++) lts_type_set_state_name(type, i, slot_names[i]), lts_type_set_state_typeno(type, i, integer);
  lts_type_set_state_label_count(type, LABELS);
  for (int i = 0; i < LABELS; i++)
    lts_type_set_state_label_name(type, i, labels[i].name), lts_type_set_state_label_typeno(type, i, boolean);
  lts_type_set_edge_label_count(type, 1);
  lts_type_set_edge_label_name(type, 0, "action"), lts_type_set_edge_label_typeno(type, 0, action);
  lts_type_validate(type);
  GBsetLTStype(model, type);
  step_action = pins_chunk_put(model, action, (chunk){4, "step"});
  error_action = pins_chunk_put(model, action, (chunk){5, "error"});
}

static void set_matrices(void *model) {
  void *both = matrix(GROUPS, SLOTS), *read = matrix(GROUPS, SLOTS), *may = matrix(GROUPS, SLOTS);
  void *must = matrix(GROUPS, SLOTS), *tested = matrix(LABELS, SLOTS);
  for (int i = 0; i < GROUPS; i++) {
    set_row(both, i, groups[i].read), set_row(both, i, groups[i].may_write);
    set_row(read, i, groups[i].read), set_row(may, i, groups[i].may_write), set_row(must, i, groups[i].must_write);
  }
  for (int i = 0; i < LABELS; i++) set_row(tested, i, labels[i].read);
  GBsetDMInfo(model, both), GBsetDMInfoRead(model, read), GBsetDMInfoMayWrite(model, may);
  GBsetDMInfoMustWrite(model, must), GBsetStateLabelInfo(model, tested);
}

/* Which guards can be true together, and which groups can make a label true or false. */
static void set_guards(void *model) {
  int **guards = calloc(GROUPS, sizeof(int *));
  void *together = matrix(GUARDS, GUARDS), *enabling = matrix(LABELS, GROUPS), *disabling = matrix(LABELS, GROUPS);
  for (int i = 0; i < GROUPS; i++) guards[i] = counted(groups[i].guards, 0);
  for (int i = 0; i < GUARDS; i++)
    for (int j = 0; j < GUARDS; j++)
      if (i == j || labels[i].control < 0 || labels[i].control != labels[j].control) dm_set(together, i, j);
  for (int i = 0; i < LABELS; i++)
    for (int j = 0; j < GROUPS; j++) {
      int touches = 0, control = labels[i].control >= 0;
      for (const int *slot = labels[i].read; *slot >= 0; slot++) touches |= has(groups[j].may_write, *slot);
      if (control ? has(groups[j].enters, i) : touches) dm_set(enabling, i, j);
      if (control ? has(groups[j].leaves, i) : touches) dm_set(disabling, i, j);
    }
  GBsetGuardsInfo(model, guards), GBsetStateLabelGroupInfo(model, GUARD_LABELS, counted(NULL, GUARDS));
  GBsetGuardCoEnabledInfo(model, together), GBsetGuardNESInfo(model, enabling), GBsetGuardNDSInfo(model, disabling);
}

void pins_model_init(void *model) {
  set_types(model);
  set_matrices(model);
  if (GUARDS > 0) set_guards(model);
  GBsetInitialState(model, initial);
  GBsetNextStateLong(model, next_long), GBsetNextStateAll(model, next_all);
  GBsetStateLabelLong(model, label_long), GBsetStateLabelsGroup(model, label_group);
  GBsetStateLabelGroupInfo(model, ALL_LABELS, counted(NULL, LABELS));
}`;
