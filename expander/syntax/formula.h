// Plain arithmetic, which is most of what large loops evaluate, compiled for a machine of bare
// doubles with an accumulator and a stack. A formula is only a short cut: when a name turns out to
// be no number, the expression that it belongs to is evaluated as usual.
#pragma once

#include "expander/syntax/tree.h"

enum { MOST_INSTRUCTIONS = 64 };

typedef enum __attribute__((packed)) {
    OPERAND_NONE,
    OPERAND_CONSTANT,
    OPERAND_PARAMETER, // of the function whose body this is
    OPERAND_COMPUTED,  // the accumulator, whose place the top of the stack takes
    OPERAND_NAME,
    OPERAND_LENGTH, // of the list that the name holds; `call` is the call of length()
} Operand;

// What to do besides applying an Operator to the accumulator and the operand.
enum {
    ACTION_LOAD = OP_POWER + 1, // pushes the accumulator first
    ACTION_NEGATE,
    ACTION_CALL,    // the last argument is in the accumulator, and the others on the stack
    ACTION_BUILTIN, // of two numbers, applied like an operator
    ACTION_COMPARE, // ends the formula
    ACTION_END,
};

// An action and the kind of its operand, as one number to jump on.
#define OPCODE(action, operand) (((action)-OP_ADD) * (OPERAND_LENGTH + 1) + (operand))

typedef struct {
    Operand operand;
    unsigned char action; // an OPCODE, once it has been emitted
    uint16_t detail;      // the name of the builtin, or the Operator that compares
    uint32_t index;       // of the name or the parameter
    union {
        double constant;
        const Expr *call;
    };
} Instruction;

struct Formula {
    uint32_t count;
    bool is_test; // it ends with a comparison, so its 1 or 0 is a boolean
    Instruction instructions[];
};
