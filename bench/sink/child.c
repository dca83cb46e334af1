/* Starts, observes and ends the host under test, in a process group of its own. */
#include <dirent.h>
#include <err.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "sink.h"

static pid_t child;
static volatile sig_atomic_t exited;

static void on_child_exit(int signal_number) {
    (void)signal_number;
    exited = true;
}

/* Replaces every {} in an argument. */
static char *substitute(const char *argument, const char *path) {
    char *result;
    size_t length;
    FILE *out = open_memstream(&result, &length);
    if (!out)
        err(EXIT_CANNOT_RUN, "open_memstream");
    for (const char *mark; (mark = strstr(argument, "{}")); argument = mark + 2)
        fprintf(out, "%.*s%s", (int)(mark - argument), argument, path);
    fputs(argument, out);
    fclose(out);
    return result;
}

static void become_host(char **command, const char *pty_path) {
    setpgid(0, 0);
    prctl(PR_SET_PDEATHSIG, SIGKILL); /* in case the sink is killed outright */
    signal(SIGTTOU, SIG_IGN);         /* a background group may still print */
    dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
    dup2(STDERR_FILENO, STDOUT_FILENO); /* standard output is for the JSON line */
    for (char **argument = command; *argument; argument++)
        *argument = substitute(*argument, pty_path);
    execvp(command[0], command);
    warn("cannot run %s", command[0]);
    _exit(127);
}

void child_start(char **command, const char *pty_path) {
    struct sigaction action = {.sa_handler = on_child_exit, .sa_flags = SA_NOCLDSTOP};
    sigaction(SIGCHLD, &action, NULL);

    child = fork();
    if (child < 0)
        err(EXIT_CANNOT_RUN, "fork");
    if (child == 0)
        become_host(command, pty_path);
    setpgid(child, child); /* on both sides, because either may run first */
    atexit(child_stop);
}

bool child_has_exited(void) { return exited; }

static nanos cpu_time(pid_t pid) {
    clockid_t clock;
    struct timespec time;
    if (clock_getcpuclockid(pid, &clock) || clock_gettime(clock, &time))
        return 0;
    return time.tv_sec * SECOND + time.tv_nsec;
}

static long peak_rss_kib(pid_t pid) {
    char line[256];
    long kib = 0;
    snprintf(line, sizeof line, "/proc/%d/status", pid);
    FILE *status = fopen(line, "r");
    if (!status)
        return 0;
    while (fgets(line, sizeof line, status) && sscanf(line, "VmHWM: %ld", &kib) != 1)
        continue;
    fclose(status);
    return kib;
}

/* Sums over the living members of the group, so a launcher script hides nothing. */
struct usage child_usage(void) {
    struct usage total = {0};
    DIR *processes = opendir("/proc");
    if (!processes)
        err(EXIT_CANNOT_RUN, "/proc");
    for (struct dirent *entry; (entry = readdir(processes));) {
        pid_t pid = atoi(entry->d_name);
        if (pid > 0 && getpgid(pid) == child) {
            total.cpu += cpu_time(pid);
            total.peak_rss_kib += peak_rss_kib(pid);
        }
    }
    closedir(processes);
    return total;
}

/* The child is reaped last: until then its id cannot pass to another process. */
void child_stop(void) {
    if (child <= 0)
        return;
    kill(-child, SIGTERM);
    for (int waited_ms = 0; waited_ms < 2000 && !exited; waited_ms += 5)
        usleep(5000);
    kill(-child, SIGKILL);
    kill(child, SIGKILL);
    waitpid(child, NULL, 0);
    child = 0;
}
