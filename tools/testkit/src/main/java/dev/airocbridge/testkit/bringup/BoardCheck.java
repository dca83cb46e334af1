package dev.airocbridge.testkit.bringup;

import dev.airocbridge.hci.controller.Controller;

/** A check of your own, for {@link Checklist#withCheck}. */
@FunctionalInterface
public interface BoardCheck {
    /**
     * Checks the started board, on the thread that runs the checklist. It may block.
     *
     * @return what was found, for the report
     * @throws Exception to fail the check with that message, as does an {@link AssertionError}
     */
    String run(Controller board) throws Exception;
}
