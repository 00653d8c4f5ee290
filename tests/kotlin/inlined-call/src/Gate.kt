package gate

class Gate(var latch: Any)

inline fun Gate.current(): Any = latch

fun steady(gate: Gate): Boolean {
    val old = gate.latch
    val now = gate.current()
    return old === now
}
