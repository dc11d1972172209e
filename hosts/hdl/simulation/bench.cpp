// bench.sv for a design with no delays, which Verilator runs several times faster from C++.
#include <cstdio>
#include <deque>

#include "Vtop.h"
#include "verilated.h"

int main(int argc, char** argv) {
    unsigned long long half, reset_cycles, listens, t_do, duration, tick;
    if (scanf("%llu %llu %llu %llu %llu %llu", &half, &reset_cycles, &listens, &t_do, &duration,
              &tick) != 6)
        return 1;
    VerilatedContext context;
    context.commandArgs(argc, argv);
    context.threads(1);
    Vtop top{&context};

    std::deque<std::pair<unsigned long long, int>> answers;
    const auto attach = reset_cycles ? 2 * (reset_cycles - 1) * half : 0;
    const auto release = reset_cycles ? attach + half : 0;
    int shown = -1;
    auto look = [&](unsigned long long now) {
        const int levels = top.levels;
        if (levels == shown || now < attach) return;
        const bool edge = (levels >> 2 & 3) == 1 && (shown >> 2 & 3) != 1;
        const bool blanks = levels >> 6 && levels >> 6 != shown >> 6;
        const bool asks = listens && shown >= 0 && (edge || blanks);
        printf("\x1e%c%llu %d\n", asks ? 'Q' : 'R', shown < 0 ? 0 : now, levels);
        shown = levels;
        int reply = 0;
        if (asks && (fflush(stdout) || scanf("%d", &reply) != 1)) exit(1);
        if (asks) answers.emplace_back(now + t_do, reply);
    };

    top.eval();
    top.resetting = reset_cycles != 0;
    top.eval();
    look(0);
    for (auto now = half, next_tick = tick; now <= duration && !context.gotFinish(); now += half) {
        for (; !answers.empty() && answers.front().first < now; answers.pop_front()) {
            top.answer = answers.front().second;
            top.eval();
            look(answers.front().first);
        }
        context.time(now);
        top.clock = !top.clock;
        top.eval();
        if (now == release) {
            top.resetting = 0;
            top.eval();
        }
        look(now);
        if (now >= next_tick) {
            next_tick += tick;
            printf("\x1eT%llu 0\n", now);
            fflush(stdout);
        }
    }
    const bool early = context.gotFinish();
    printf("\x1e%c%llu 0\n", early ? 'T' : 'E', early ? context.time() : duration);
    top.final();
}
