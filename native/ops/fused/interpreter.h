// Runs a fused program on one tile after another, with the kernels of the eager functions.
#pragma once

#include <array>
#include <vector>

#include "ops/copy.h"
#include "ops/fused/program.h"
#include "ops/map.h"
#include "ops/reduce.h"
#include "targets/active.h"

namespace ndlane {

using OperandTiles = std::array<Tile, kMaxOperands>;

// A piece of the domain, and where each operand has it.
struct Piece {
  const Tile* tiles;
  Index rows, columns;
  // Whether the reductions give a result for each row, or else for each column.
  bool alongRows = true;
  Index firstPosition = 0;

  Index results() const { return alongRows ? rows : columns; }
};

// For one thread. A "state" is the partial results of all reductions, in one piece of memory.
class Interpreter {
 public:
  Interpreter(const Program& program, Index mostElements, Index mostResults)
      : program_(program),
        bufferBytes_(roundUp(mostElements * program.widestItem, kMaxStepBytes) + 64),
        partialBytes_(partialBytes(program, mostResults)),
        memory_(program.bufferCount * bufferBytes_),
        values_(program.instructions.size()) {}

  static Index stateBytes(const Program& program, Index mostResults) {
    return 2 * partialBytes(program, mostResults) * std::ssize(program.reductions);
  }

  // For a piece with all the elements of its results. The state is room to work in.
  void runWhole(const Piece& piece, std::byte* state) { run(piece, state, true, true); }

  // Runs what leads up to the reductions, and leaves their partial results in `state`.
  void feed(const Piece& piece, std::byte* state) { run(piece, state, true, false); }

  // Runs what comes after them, on a complete state.
  void follow(const Piece& piece, std::byte* state) { run(piece, state, false, true); }

  void merge(std::byte* earlier, std::byte* later, Index results) const {
    for (int k = 0; k < std::ssize(program_.reductions); ++k) {
      program_.instructions[program_.reductions[k]].reduction->merge(partials(earlier, k),
                                                                     partials(later, k), results);
    }
  }

 private:
  struct Value {
    MapInput run;
    // What a load's buffer holds.
    const std::byte* source = nullptr;
    Index rows = 0, columns = 0;
  };

  static Index partialBytes(const Program& program, Index results) {
    return roundUp(results * std::max<Index>(program.widestItem, 8), 2 * kMaxStepBytes);
  }

  Partials partials(std::byte* state, int reduction) const {
    std::byte* values = state + 2 * reduction * partialBytes_;
    return {values, reinterpret_cast<Index*>(values + partialBytes_)};
  }

  void run(const Piece& piece, std::byte* state, bool elements, bool results) {
    int reduction = 0;
    for (size_t number = 0; number < values_.size(); ++number) {
      const Instruction& each = program_.instructions[number];
      if (each.opcode != Opcode::Reduce) {
        if (each.level == Level::Element ? elements : results) step(each, values_[number], piece);
        continue;
      }
      const Partials partial = partials(state, reduction++);
      if (elements) {
        const ReduceTile tile{values_[each.sources[0]].run.data,
                              piece.rows,
                              piece.columns,
                              piece.columns,
                              nullptr,
                              piece.firstPosition};
        (piece.alongRows ? each.reduction->alongRows : each.reduction->downColumns)(tile, partial);
      }
      if (results && !each.reduction->locates)
        finishTotals(partial.values, each.dtype, piece.results(), each.divisor, each.takesRoot);
      values_[number].run = {each.reduction->locates
                                 ? reinterpret_cast<std::byte*>(partial.positions)
                                 : partial.values,
                             1};
    }
  }

  void step(const Instruction& each, Value& value, const Piece& piece) {
    // Results count as one row.
    const bool isResult = each.level == Level::Result;
    const Index rows = isResult ? 1 : piece.rows,
                columns = isResult ? piece.results() : piece.columns;
    const auto operandTile = [&] {
      const Tile& tile = piece.tiles[each.operand];
      return isResult ? Tile{tile.data, tile.dtype, 0,
                             piece.alongRows ? tile.rowStride : tile.columnStride}
                      : tile;
    };
    const auto sourceTile = [&](Index rowStride, Index columnStride) {
      const MapInput& run = values_[each.sources[0]].run;
      return Tile{const_cast<std::byte*>(run.data), program_.instructions[each.sources[0]].dtype,
                  rowStride * run.step, columnStride * run.step};
    };
    Tile target{memory_.data() + std::max(each.buffer, 0) * bufferBytes_, each.dtype, columns, 1};
    switch (each.opcode) {
      case Opcode::Literal: value.run = {each.literal, 0}; return;
      case Opcode::Load: return load(each, value, operandTile(), target, rows, columns);
      case Opcode::Cast: copyTile(sourceTile(columns, 1), target, rows, columns); break;
      case Opcode::Expand: copyTile(sourceTile(1, 0), target, rows, columns); break;
      case Opcode::Map: {
        if (each.operand >= 0 && operandTile().dtype == each.dtype &&
            operandTile().isFlat(rows, columns))
          target = operandTile();
        MapInput inputs[kMaxArity];
        for (int k = 0; k < each.map->arity; ++k) inputs[k] = values_[each.sources[k]].run;
        applyKernel(*each.map, inputs, target.data, rows * columns);
        break;
      }
      default:
        if (sourceTile(0, 0).data != operandTile().data)
          copyTile(sourceTile(columns, 1), operandTile(), rows, columns);
    }
    value.run = {target.data, 1};
  }

  static void load(const Instruction& each, Value& value, const Tile& from, const Tile& buffer,
                   Index rows, Index columns) {
    const bool single = each.maySkipRepeats && from.rowStride == 0 && from.columnStride == 0;
    if (single) rows = columns = 1;
    if (from.dtype == each.dtype && from.isFlat(rows, columns))
      return void(value.run = {from.data, !single});
    // A broadcast operand is the same in tile after tile.
    if (value.source != from.data || value.rows != rows || value.columns != columns)
      copyTile(from, buffer, rows, columns);
    value = {{buffer.data, !single}, from.data, rows, columns};
  }

  const Program& program_;
  const Index bufferBytes_, partialBytes_;
  const ScratchBlock memory_;
  std::vector<Value> values_;
};

}  // namespace ndlane
