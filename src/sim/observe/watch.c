#include "sim/observe/watch.h"

#include <stdlib.h>
#include <string.h>

#include "sim/observe/formats/timeline.h"
#include "support/assert.h"

enum { TRACED_TICKS_AT_ONCE = 1 << 17 /* summed over processors; their lines wait in memory to be sorted */ };

typedef struct PartitionWatch {
    _Alignas(CACHE_LINE) const Watch *watch;
    Recorder *recorder;
    Tracer tracer;
} PartitionWatch;

static bool make_parts(Watch *watch, unsigned count) {
    watch->parts = aligned_alloc(CACHE_LINE, count * sizeof(PartitionWatch));
    watch->recorders = aligned_alloc(CACHE_LINE, count * sizeof(Recorder));
    if (!watch->parts || !watch->recorders) return false;
    watch->count = count;
    for (unsigned i = 0; i < count; i++) {
        watch->parts[i] = (PartitionWatch){watch, &watch->recorders[i], watch->tracer};
        watch->parts[i].tracer.collects = watch->tracer.in_network;
        trace_observer(&watch->parts[i].tracer);
        recorder_init(&watch->recorders[i], watch->scope, watch->needs);
    }
    return true;
}

static void put_in_front(Observer **list, Observer *observer) {
    observer->next = *list;
    *list = observer;
}

bool watch_list_observers(Watch *watch, Observer **list) {
    if (!make_parts(watch, 1)) return false;
    watch->is_listed = true;
    if (trace_observer(&watch->tracer)) put_in_front(list, &watch->tracer.observer);
    if (watch->records) put_in_front(list, &watch->recorders->observer);
    return true;
}

static Observer *choose_observers(void *context, const Processor *processor) {
    PartitionWatch *part = context;
    const Watch *watch = part->watch;
    if (!watch->is_tracing && !watch->is_recording) return NULL;
    if (!scope_has_processor(watch->scope, processor->index))
        return watch->is_recording && watch->needs.origins ? &part->recorder->light_observer : NULL;
    Observer *list = watch->is_recording ? &part->recorder->observer : NULL;
    if (watch->is_tracing) put_in_front(&list, &part->tracer.observer);
    return list;
}

static void take_note(void *context, const Transit *note) {
    recorder_take_note(((PartitionWatch *)context)->recorder, note);
}

// Idle units have their two turns at the very start, so a trace of either needs them from tick 0.
static bool traces_at(const Watch *watch, uint64_t tick) {
    if (!trace_is_wanted(watch->tracer.masks)) return false;
    return scope_has_tick(watch->scope, tick) || (tick == 0 && scope_has_tick(watch->scope, 1));
}

static void attach_partition(PartitionWatch *part, Partition *partition) {
    const Watch *watch = part->watch;
    partition->choose_observers = choose_observers;
    partition->take_note = take_note;
    partition->observer_context = part;
    if (!partition->runner || !traces_at(watch, 0)) return;
    for (uint32_t index = partition->first; index < partition->first + partition->count; index++)
        if (scope_has_processor(watch->scope, index)) partition_wake_units(partition, index);
}

bool watch_attach(Watch *watch, Network *network) {
    watch->network = network;
    ASSERT(!watch->is_listed || (network->partition_count == 1 && !network->code));
    if (!watch->is_listed && !make_parts(watch, network->partition_count)) return false;
    for (unsigned i = 0; i < watch->count; i++) {
        if (watch->records && !recorder_attach(&watch->recorders[i], &network->partitions[i])) return false;
        if (!watch->is_listed) attach_partition(&watch->parts[i], &network->partitions[i]);
    }
    return !watch->needs.calls || !network->code ||
           code_cache_set_hooks(network->code, &(BurstHooks){.log_jumps = true});
}

// A run of the network ends after some milliseconds, but never within a window.
static uint64_t end_of_traced_stretch(const Watch *watch) {
    const RunState *run = &watch->network->run;
    uint64_t traced = ranges_overlap(&watch->scope->filter->processors, 0, scope_processors(watch->scope));
    uint64_t start =
        run->now < DORMANT_TICKS ? run->now : earlier(later(run->now, run->summary.next), LAST_TICK);
    if (traced * watch->network->window <= TRACED_TICKS_AT_ONCE) return NEVER;
    return start + later(TRACED_TICKS_AT_ONCE / traced, 1);
}

static Observer *hold_watched_back(void *context, const Processor *processor) {
    PartitionWatch *part = context;
    return scope_has_processor(part->watch->scope, processor->index) ? &part->tracer.observer : NULL;
}

// A pause that is made for the watched processors must not keep the others from skipping their loading. An
// observer that wants every turn keeps the former out of it.
static void load_unwatched(Watch *watch, uint64_t until) {
    Network *network = watch->network;
    for (Partition *partition = network->partitions; partition < network->partitions + watch->count;
         partition++) {
        partition->choose_observers = hold_watched_back;
        partition_skip_loading(partition, earlier(until, network->setup.max_ticks));
        partition->choose_observers = choose_observers;
    }
}

// The run pauses wherever the filter changes. No thread is ahead of the clock then, so a trace can begin.
uint64_t watch_begin_run(Watch *watch, uint64_t until) {
    if (watch->is_listed) return until;
    uint64_t now = watch->network->run.now;
    if (now == 0 && until > 0 && watch->scope->filter->processors.count) load_unwatched(watch, until);
    watch->is_tracing = traces_at(watch, now);
    watch->is_recording = watch->records && now < scope_end(watch->scope);
    if (watch->is_tracing && watch->tracer.in_network) until = earlier(until, end_of_traced_stretch(watch));
    return earlier(until, ranges_next_change(&watch->scope->filter->ticks, now));
}

static bool say_traces(Watch *watch) {
    Exchange *cluster = watch->network->setup.cluster;
    if (!watch->tracer.in_network) {
        trace_flush(&watch->parts->tracer);
        return true;
    }
    Buffer lines = {0};
    for (unsigned i = 0; i < watch->count; i++) trace_take_lines(&watch->parts[i].tracer, &lines);
    if (cluster) cluster->gather(cluster, &lines);
    bool done = trace_say_lines(&watch->tracer, &lines);
    buffer_free(&lines);
    return done;
}

// Once there are more events than the file can take, those of later ticks cannot get into it.
static void limit_events(Watch *watch) {
    size_t events = 0;
    for (unsigned i = 0; i < watch->count; i++)
        events += BUFFER_COUNT(&watch->recorders[i].events, TimelineEvent);
    for (unsigned i = 0; events > MAX_TIMELINE_EVENTS && i < watch->count; i++)
        watch->recorders[i].events_end = earlier(watch->recorders[i].events_end, watch->network->run.now + 1);
}

bool watch_end_run(Watch *watch) {
    const Network *network = watch->network;
    limit_events(watch);
    if (watch->records && network->run.state == NETWORK_HALTED && network->setup.external_links)
        recorder_end_threads(watch->recorders, network->run.now); // the switch alone will run on
    if (watch->is_listed) trace_flush(&watch->tracer);
    return !watch->is_tracing || say_traces(watch);
}

bool watch_collect(Watch *watch, ReportData *data) {
    Network *network = watch->network;
    watch->records = false;
    return report_data_collect(data, watch->recorders, watch->count, network->setup.cluster,
                               network->run.now);
}

void watch_free(Watch *watch) {
    for (unsigned i = 0; i < watch->count; i++) {
        trace_free(&watch->parts[i].tracer);
        recorder_free(&watch->recorders[i]);
    }
    trace_free(&watch->tracer);
    free(watch->parts);
    free(watch->recorders);
}
