/**
 * RF tests: LE Direct Test Mode in {@link dev.airocbridge.hci.dtm.Dtm}, and the AIROC ones in
 * {@link dev.airocbridge.hci.dtm.VendorTests}.
 *
 * <p>This package is API.
 */
@NullMarked
package dev.airocbridge.hci.dtm;

import org.jspecify.annotations.NullMarked;
