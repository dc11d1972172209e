// Plays a file of input rows on chain.v under Verilator, and records the ports, as harness.v does
// with +play. Verilator's scheduler of delays costs several times more than the core itself, so
// here the sample clock is a plain loop. Rows are binary, and their fields big-endian.
//
//   +period=  the sample clock's period in ps      +play=, +record=  the files

#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <string>

#include "Vtop.h"

namespace {

constexpr int TIME = 8, INPUTS = 3 + OUTPUTS * CHIPS / 4, RESULTS = 2 + OUTPUTS * CHIPS / 4;

// Verilator keeps a port of any width as little-endian bytes.
unsigned char* bytes(auto& port) { return reinterpret_cast<unsigned char*>(&port); }

std::string plusarg(VerilatedContext& context, const std::string& name) {
    return context.commandArgsPlusMatch(name.c_str()) + 1 + name.size();
}

}  // namespace

int main(int argc, char** argv) {
    VerilatedContext context;
    context.commandArgs(argc, argv);
    const uint64_t period = std::stoull(plusarg(context, "period="));
    FILE* play = std::fopen(plusarg(context, "play=").c_str(), "rb");
    FILE* record = std::fopen(plusarg(context, "record=").c_str(), "wb");
    if (!play || !record || !period) return 2;

    Vtop top{&context};
    unsigned char next[TIME + INPUTS], row[TIME + INPUTS + RESULTS], shown[RESULTS] = {};
    const auto write_row = [&](uint64_t now) {
        std::reverse_copy(bytes(now), bytes(now) + TIME, row);
        std::reverse_copy(bytes(top.inputs), bytes(top.inputs) + INPUTS, row + TIME);
        std::reverse_copy(bytes(top.outputs), bytes(top.outputs) + RESULTS, row + TIME + INPUTS);
        std::memcpy(shown, bytes(top.outputs), RESULTS);
        std::fwrite(row, sizeof row, 1, record);
    };

    uint64_t due = 0, tick = period - period / 2;
    while (std::fread(next, sizeof next, 1, play) && !context.gotFinish()) {
        std::reverse_copy(next, next + TIME, bytes(due));
        for (; tick < due; tick += top.clk ? period / 2 : period - period / 2) {
            top.clk = !top.clk;
            top.eval();
            if (std::memcmp(shown, bytes(top.outputs), RESULTS)) write_row(tick);
        }
        std::reverse_copy(next + TIME, next + TIME + INPUTS, bytes(top.inputs));
        top.eval();
        write_row(due);
    }
    return std::fclose(record) ? 2 : 0;
}
