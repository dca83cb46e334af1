/* The kettle's handles and UUIDs, in the style of the Configurator's output. */
#if !defined(KETTLE_H)
#define KETTLE_H

#include "stdint.h"
#include "wiced_bt_ota_firmware_upgrade.h"

#define __UUID_SERVICE_GENERIC_ACCESS      0x1800
#define __UUID_CHARACTERISTIC_DEVICE_NAME  0x2A00u
#define __UUID_SERVICE_KETTLE              0xF6u, 0xE5u, 0xD4u, 0xC3u, 0xB2u, 0xA1u, 0x80u, 0x9Fu, \
                                           0x6Eu, 0x4Bu, 0x3Du, 0x7Cu, 0x01u, 0x00u, 0x1Eu, 0x5Au
#define __UUID_CHARACTERISTIC_SETPOINT     0xF6u, 0xE5u, 0xD4u, 0xC3u, 0xB2u, 0xA1u, 0x80u, 0x9Fu, \
                                           0x6Eu, 0x4Bu, 0x3Du, 0x7Cu, 0x02u, 0x00u, 0x1Eu, 0x5Au

#define HDLS_GAP                      0x0001
#define HDLC_GAP_DEVICE_NAME          0x0002
#define HDLC_GAP_DEVICE_NAME_VALUE    0x0003
#define HDLC_GAP_APPEARANCE           0x0004
#define HDLC_GAP_APPEARANCE_VALUE     0x0005
#define HDLS_KETTLE                   0x0006
#define HDLI_KETTLE_INCLUDE_BAS       0x0007
#define HDLC_KETTLE_SETPOINT          0x0008
#define HDLC_KETTLE_SETPOINT_VALUE    0x0009
#define HDLD_KETTLE_SETPOINT_CONFIG   0x000A
#define HDLS_BAS                      0x000B
#define HDLC_BAS_LEVEL                0x000C
#define HDLC_BAS_LEVEL_VALUE          0x000D
#define HDLS_OTA                      HANDLE_OTA_FW_UPGRADE_SERVICE

#define MAX_LEN_KETTLE_SETPOINT       0x0006
#define KETTLE_LOG_START              0x05, 0x1F

typedef struct
{
    uint16_t handle;
    uint16_t max_len;
    uint16_t cur_len;
    uint8_t  *p_data;
} gatt_db_lookup_table_t;

extern const uint8_t gatt_database[];
extern gatt_db_lookup_table_t app_gatt_db_ext_attr_tbl[];
extern uint8_t app_gap_device_name[];

#endif
