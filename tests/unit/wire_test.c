#include "unit.h"

#include <stdlib.h>
#include <string.h>

#include "sim/host/sockets/termination.h"

static Error error;

#define BYTES(text) (const uint8_t *)(text), sizeof(text) - 1

// The bytes of version 1, which every later release must still speak.
static const char greeting_1[] = "NOPLINK\1"
                                 "\1\0\0\0"
                                 "\x20\0\0\0"
                                 "\1\2\3\4\5\6\7\x08";
static const char stream_1[] = "\1\x21\x24\0\0"
                               "\2\x78\x56\x34\x12"
                               "\4"
                               "\1\5\0\0\0"
                               "\3"
                               "\5\2\0\0\0"
                               "\6\7\1\3\0\0\0\x09\0\0\0\0\0\0\0"
                               "\7";

TEST(greetings_have_the_bytes_of_version_1) {
    Greeting sent = {1, GREETING_WELCOME, 32, 0x0807060504030201}, read;
    uint8_t bytes[GREETING_SIZE];
    greeting_write(&sent, bytes);
    assert_memory_equal(bytes, greeting_1, GREETING_SIZE);
    for (size_t size = 0; size < GREETING_SIZE; size++)
        assert_int_equal(greeting_read(bytes, size, &read), GREETING_INCOMPLETE);
    assert_int_equal(greeting_read(bytes, GREETING_SIZE, &read), GREETING_READ);
    assert_true(read.kind == sent.kind && read.credit_limit == sent.credit_limit &&
                read.instance == sent.instance);
}

TEST(strangers_and_other_versions_show_at_once) {
    Greeting greeting;
    assert_int_equal(greeting_read(BYTES("G"), &greeting), GREETING_FOREIGN);
    assert_int_equal(greeting_read(BYTES("NOPLINK\2"), &greeting), GREETING_UNKNOWN);
    assert_int_equal(greeting.version, 2);
    uint8_t bytes[GREETING_SIZE];
    greeting_write(&(Greeting){1, GREETING_CALL, MAX_CREDIT_LIMIT + 1, 0}, bytes);
    assert_int_equal(greeting_read(bytes, sizeof bytes, &greeting), GREETING_FOREIGN);
}

TEST(frames_have_the_bytes_of_version_1) {
    const Signal tokens[] = {signal_make(0, TOKEN_WORD, 0x12345678, 0x2421),
                             signal_make(0, TOKEN_PAUSE, 0, 0x2421), signal_make(0, TOKEN_END, 0, 5)};
    Wire sender = {.credit_limit = 3, .peer_credit_limit = 2, .held = 2};
    for (size_t i = 0; i < COUNT_OF(tokens); i++) wire_send_signal(&sender, tokens[i]);
    for (int i = 0; i < 2; i++) wire_send_signal(&sender, signal_make(0, TOKEN_NONE, 0, 0));
    wire_send_wave(&sender, (Wave){3, 9, 7, true});
    wire_send_farewell(&sender, FAREWELL_STOP);
    assert_int_equal(sender.output.size, sizeof stream_1 - 1);
    assert_memory_equal(sender.output.data, stream_1, sender.output.size);

    Wire receiver = {.credit_limit = 2, .peer_credit_limit = 3, .under_way = 2};
    for (size_t i = 0; i < sizeof stream_1 - 1; i++)
        assert_true(wire_receive(&receiver, (const uint8_t *)stream_1 + i, 1, &error));
    assert_int_equal(receiver.tokens.size, sizeof tokens);
    assert_memory_equal(receiver.tokens.data, tokens, sizeof tokens);
    assert_int_equal(receiver.credits, 2);
    assert_true(receiver.wave.number == 3 && receiver.wave.leader == 9 && receiver.wave.status == 7);
    assert_int_equal(receiver.farewell, FAREWELL_STOP);
    wire_free(&sender);
    wire_free(&receiver);
}

static void expect_refusal(const uint8_t *bytes, size_t size, const char *reason) {
    Wire wire = {.credit_limit = 2, .peer_credit_limit = 2};
    assert_false(wire_receive(&wire, bytes, size, &error));
    assert_non_null(strstr(error.message, reason));
    wire_free(&wire);
}

TEST(a_peer_that_breaks_the_rules_is_refused) {
    expect_refusal(BYTES("\x09"), "unknown type 9");
    expect_refusal(BYTES("\3"), "outside a path");
    expect_refusal(BYTES("\1\0\0\0\0\1\0\0\0\0"), "within a path");
    expect_refusal(BYTES("\1\2\4\0\0"), "0x402, which no link can reach");
    expect_refusal(BYTES("\1\0\x08\0\0"), "0x800, which no link can reach");
    expect_refusal(BYTES("\1\0\0\0\0\2abcd\2abcd\2abcd"), "without a credit");
    expect_refusal(BYTES("\5\1\0\0\0"), "1 credits for 0 tokens");
    expect_refusal(BYTES("\6\0\0\2\0\0\0leader..\6\0\0\1\0\0\0leader.."), "out of order");
    expect_refusal(BYTES("\7"), "without a wave");
}

TEST(a_peer_that_gives_credits_without_reading_cannot_fill_memory) {
    Wire wire = {.credit_limit = 2, .peer_credit_limit = 2};
    for (int i = 0; i < 100000 && wire_flush(&wire, &error); i++) {
        wire_send_signal(&wire, signal_make(0, TOKEN_WORD, 0, 0));
        assert_true(wire_receive(&wire, BYTES("\5\1\0\0\0"), &error));
    }
    assert_false(wire_flush(&wire, &error));
    assert_in_range(wire.output.size, 0, 70000);
    wire_free(&wire);
}

// Instances without sockets, whose links deliver at random. A token's value is the hops that it has yet to
// go.
enum { INSTANCES = 6, ENDS = INSTANCES * LINKS };

typedef struct Model {
    Termination wind_downs[INSTANCES];
    Connection ends[ENDS];
    unsigned peers[ENDS];
    unsigned seed, running;
} Model;

static unsigned pick(Model *model, unsigned count) {
    return (unsigned)rand_r(&model->seed) % count;
}

static void model_connect(Model *model, unsigned first, unsigned second) {
    if (first == second || model->ends[first].open || model->ends[second].open) return;
    model->ends[first] = model->ends[second] =
        (Connection){.open = true, .wire = {.credit_limit = 999, .peer_credit_limit = 999}};
    model->peers[first] = second;
    model->peers[second] = first;
}

static void model_send(Model *model, unsigned instance, Word hops) {
    unsigned end = instance * LINKS + pick(model, LINKS);
    if (!model->ends[end].open) end = instance * LINKS;
    wire_send_signal(&model->ends[end].wire, signal_make(0, TOKEN_WORD, hops, 0));
    model->wind_downs[instance].wave.busy = true;
    model->running++;
}

static void model_deliver(Model *model, unsigned end) {
    Buffer *output = &model->ends[model->peers[end]].wire.output;
    Wire *wire = &model->ends[end].wire;
    unsigned instance = end / LINKS;
    if (model->ends[end].open && output->size) {
        size_t size = 1 + pick(model, (unsigned)output->size);
        assert_true(wire_receive(wire, output->data, size, &error));
        memmove(output->data, (char *)output->data + size, output->size -= size);
    }
    termination_listen(&model->wind_downs[instance], &model->ends[instance * LINKS]);
    for (size_t i = 0; i < BUFFER_COUNT(&wire->tokens, Signal); i++, model->running--)
        if (((Signal *)wire->tokens.data)[i].value)
            model_send(model, instance, ((Signal *)wire->tokens.data)[i].value - 1);
    wire->tokens.size = 0;
    termination_rest(&model->wind_downs[instance], &model->ends[instance * LINKS]);
}

TEST(the_termination_ends_and_only_when_no_token_is_under_way) {
    for (unsigned seed = 0; seed < 300; seed++) {
        Model model = {.seed = seed};
        for (unsigned i = 0; i < INSTANCES; i++) {
            model.wind_downs[i].instance = i;
            model_connect(&model, i * LINKS, (i + 1) % INSTANCES * LINKS + 1);
        }
        for (unsigned i = 0; i < seed % 30; i++)
            model_connect(&model, pick(&model, ENDS), pick(&model, ENDS));
        for (unsigned i = 0; i <= seed % 3; i++) {
            unsigned instance = pick(&model, INSTANCES);
            model_send(&model, instance, pick(&model, 40));
            termination_begin(&model.wind_downs[instance], &model.ends[instance * LINKS],
                              (uint8_t)(10 + instance));
        }
        unsigned end = 0;
        for (unsigned steps = 0; !model.wind_downs[end / LINKS].over; steps++) {
            assert_in_range(steps, 0, 100000);
            end = pick(&model, ENDS);
            model_deliver(&model, end);
        }
        assert_int_equal(model.running, 0);
        for (unsigned i = 0; i < INSTANCES; i++)
            assert_int_equal(model.wind_downs[i].wave.status, 10 + end / LINKS);
        for (unsigned i = 0; i < ENDS; i++) wire_free(&model.ends[i].wire);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(greetings_have_the_bytes_of_version_1),
        cmocka_unit_test(strangers_and_other_versions_show_at_once),
        cmocka_unit_test(frames_have_the_bytes_of_version_1),
        cmocka_unit_test(a_peer_that_breaks_the_rules_is_refused),
        cmocka_unit_test(a_peer_that_gives_credits_without_reading_cannot_fill_memory),
        cmocka_unit_test(the_termination_ends_and_only_when_no_token_is_under_way),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
