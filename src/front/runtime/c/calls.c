// Calls through function values.

// No function of the call's type has this number.
void fail_call(int function) {
    if (function == 0) fail("call through a nil pointer");
    fail("call through a pointer to a function of another type");
}
