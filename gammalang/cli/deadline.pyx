"""The last resort against native code that keeps the GIL, as pynini does: an alarm that needs no Python to ring."""

cdef extern from *:
    """
    #ifdef _WIN32
    static void set_deadline(int number, int seconds) {}
    static void cancel_deadline(void) {}
    #else
    #include <signal.h>
    #include <unistd.h>

    static void (*python_handler)(int);
    static volatile sig_atomic_t heard;
    static int allowed_seconds;

    static void give_up(int number) { _exit(128 + heard); }

    static void start_clock(int number) {
        if (!heard) {
            heard = number;
            signal(SIGALRM, give_up);
            alarm(allowed_seconds);
        }
        python_handler(number);
    }

    static void set_deadline(int number, int seconds) {
        struct sigaction action;
        sigaction(number, NULL, &action);
        python_handler = action.sa_handler;
        allowed_seconds = seconds;
        action.sa_handler = start_clock;
        sigaction(number, &action, NULL);
    }

    static void cancel_deadline(void) {
        if (heard) {
            alarm(0);
            signal(SIGALRM, SIG_DFL);
            heard = 0;
        }
    }
    #endif
    """
    void set_deadline(int number, int seconds)
    void cancel_deadline()


def exit_after(int number, int seconds):
    """End the process this long after the signal, which must have just been given a handler in Python."""
    set_deadline(number, seconds)


def cancel():
    cancel_deadline()
