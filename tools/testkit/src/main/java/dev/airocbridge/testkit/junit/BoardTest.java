package dev.airocbridge.testkit.junit;

import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.parallel.ResourceLock;

/**
 * Gives the tests of a class, or one test, ready boards as parameters: see {@link BoardExtension}. Such tests have the
 * tag {@code board}, and never run at the same time as each other.
 *
 * <pre>{@code
 * @BoardTest
 * class SensorTest {
 *     @Test
 *     void connects(BleHost board, @Peer BleHost phone) {
 *         board.advertise(Advertising.of("sensor")).await();
 *         assertTrue(phone.connect(board.address()).await().isOpen());
 *     }
 * }
 * }</pre>
 */
@Target({ElementType.TYPE, ElementType.METHOD})
@Retention(RetentionPolicy.RUNTIME)
@Inherited
@Tag("board")
@ResourceLock("dev.airocbridge.boards")
@ExtendWith(BoardExtension.class)
public @interface BoardTest {}
